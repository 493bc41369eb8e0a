export * from 'belfry';
export * from 'belfry/debug';
export * from 'belfry/hub';
export * from 'belfry/lit';
export * from 'belfry/socket';
export * from 'belfry/tabs';
export * from 'belfry/testing';

// @ts-expect-error None of these has brought in the DOM's types.
export type Page = Document;
