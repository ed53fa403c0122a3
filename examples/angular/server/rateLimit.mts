const PER_SECOND = 10;

/** Makes a test that admits ten requests in any second. Those that it refuses do not count. */
export function createRateLimit(): () => boolean {
  let admitted: number[] = [];

  return () => {
    const now = performance.now();
    admitted = admitted.filter((time) => now - time < 1000);
    if (admitted.length === PER_SECOND) return false;
    admitted.push(now);
    return true;
  };
}
