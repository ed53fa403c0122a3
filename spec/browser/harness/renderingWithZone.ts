import 'zone.js/node';

export * from './rendering';
