export * from 'belfry/angular';
export * from 'belfry/debug';
export * from 'belfry/lit';
export * from 'belfry/testing';
