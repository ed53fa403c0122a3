export { injectBatch, type BatchRef, type InjectBatchOptions } from './injectBatch';
export { injectPacer } from './injectPacer';
export { provideSteadyTesting } from './provideSteadyTesting';
export { STEADY, steadyInterceptor } from './steadyInterceptor';
