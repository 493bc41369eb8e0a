export * from 'belfry/angular';
