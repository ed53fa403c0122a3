export { redisStore, type RedisStoreOptions } from './redisStore';
