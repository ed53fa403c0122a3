export { injectBatch, type BatchRef, type InjectBatchOptions } from './injectBatch';
export { injectPacer } from './injectPacer';
export { STEADY, steadyInterceptor } from './steadyInterceptor';
