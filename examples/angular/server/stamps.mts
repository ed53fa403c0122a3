/** What the gallery draws a stamp from. */
export interface StampDesign {
  hue: number;
  /** The height of the ridge at even steps from left to right, and where the sun stands, all from 0 to 100. */
  ridge: number[];
  sun: number;
}

export const STAMP_COUNT = 100;

/** The same number always gives the same stamp. */
export function designStamp(number: number): StampDesign {
  const between = (low: number, high: number, salt: number): number =>
    Math.round(low + (high - low) * (Math.abs(Math.sin(number * 91.7 + salt * 17.3) * 1e4) % 1));
  return {
    hue: (170 + number * 3.6) % 360,
    ridge: [0, 1, 2, 3, 4].map((step) => ((step + number) % 2 ? between(45, 68, step) : between(20, 38, step))),
    sun: between(22, 78, 5),
  };
}
