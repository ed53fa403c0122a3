// What is kept in Redis. Processes of different releases share it, so a change of format needs a new version.
// docs/redis.md describes it, and spec/redis pins it.

/** The `KEYS` of both scripts. The braces put them in one slot of a cluster. */
export function keysOf(key: string): string[] {
  return ['starts', 'span', 'pause'].map((part) => `rxjs-steady:v1:{${key}}:${part}`);
}

/** Takes the ms of a pause. */
export const PAUSE = `
local time = redis.call('TIME')
local ends = time[1] * 1000 + math.floor(time[2] / 1000) + ARGV[1]
if ends > tonumber(redis.call('GET', KEYS[3]) or 0) then
  redis.call('SET', KEYS[3], ends)
  redis.call('PEXPIREAT', KEYS[3], ends)
end
return 0`;

/**
 * Takes a cost, and then the limit and the interval of each rate. It gives the ms to wait, and 1 if that is a pause.
 *
 * `starts` has an entry for each ms in which calls start. It holds their cost, and the total cost of all before them. So
 * what was spent from any entry on is one subtraction, and the entry that must leave a window is found by bisection.
 * The total is kept as a whole part and a fraction, so that it stays exact however large it grows. As in a local limiter,
 * a limit is stretched by one part in 10^12, so that ten costs of 0.1 fit a limit of 1.
 *
 * No start is booked before the last, which serves processes in the order in which they ask. `span` is the longest
 * interval in use, so that a process with short ones does not drop the entries that another needs.
 */
export const RESERVE = `
local time = redis.call('TIME')
local now = time[1] * 1000 + math.floor(time[2] / 1000)
local paused = (redis.call('GET', KEYS[3]) or 0) - now
if paused > 0 then return {paused, 1} end

local function entry(rank)
  local found = redis.call('ZRANGE', KEYS[1], rank, rank, 'WITHSCORES')
  local whole, fraction, cost = string.match(found[1], '^(%S+) (%S+) (%S+)$')
  return {at = found[2] + 0, whole = whole + 0, fraction = fraction + 0, cost = cost + 0, member = found[1]}
end

local cost, longest = ARGV[1] + 0, 0
for i = 3, #ARGV, 2 do longest = math.max(longest, ARGV[i]) end
local span = math.max(longest, redis.call('GET', KEYS[2]) or 0)
redis.call('ZREMRANGEBYSCORE', KEYS[1], '-inf', now - span)
local count = redis.call('ZCARD', KEYS[1])
local last = count > 0 and entry(-1) or {at = 0, whole = 0, fraction = 0, cost = 0}

local at = math.max(now, last.at)
for i = 2, #ARGV, 2 do
  local low, high, rank = 0, count - 1, 0
  while low <= high do
    local first = entry(rank)
    local spent = (last.whole - first.whole) + (last.fraction - first.fraction) + last.cost
    if spent + cost - ARGV[i] > ARGV[i] * 1e-12 then
      at, low = math.max(at, first.at + ARGV[i + 1]), rank + 1
    else
      high = rank - 1
    end
    rank = math.floor((low + high) / 2)
  end
end

if cost > 0 and span > 0 then
  local whole, fraction = last.whole, last.fraction
  if at == last.at then
    redis.call('ZREM', KEYS[1], last.member)
    cost = cost + last.cost
  else
    fraction = fraction + last.cost % 1
    whole, fraction = whole + math.floor(last.cost) + math.floor(fraction), fraction % 1
  end
  redis.call('ZADD', KEYS[1], at, string.format('%.17g %.17g %.17g', whole, fraction, cost))
  redis.call('PEXPIREAT', KEYS[1], at + span)
  if longest == span then
    redis.call('SET', KEYS[2], span)
    redis.call('PEXPIREAT', KEYS[2], at + span)
  end
end
return {at - now, 0}`;
