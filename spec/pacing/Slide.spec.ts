import { Slide } from '../../src/engines/pacing/pace/Slide';

/** Refuses each rate in turn, after a few calls, and gives the cuts at which the slide was undone, with the rate. */
function undone(rates: number[], callsAt: (cut: number) => number = () => 5) {
  const slide = new Slide();
  return rates.flatMap((rate, cut) => {
    const restored = slide.add(rate, callsAt(cut));
    return restored ? [[cut, restored]] : [];
  });
}

const falling = (from: number, cuts: number) => Array.from({ length: cuts }, (_, cut) => from / 2 ** cut);
const level = (rate: number, cuts: number) => Array(cuts).fill(rate);

describe('Slide', () => {
  it('goes back to the first rate when cuts go on and on, and can do so again', () => {
    expect(undone([...falling(64, 17), ...falling(64, 17)])).toEqual([
      [16, 64],
      [33, 64],
    ]);
  });

  it('lets a rate fall any way in its first cuts, and stay there', () => {
    expect(undone([...falling(1024, 8), ...level(8, 100)])).toEqual([]);
  });

  it('takes a further fall to a third for settling, and no more', () => {
    expect(undone([...level(9, 8), ...level(3, 20)])).toEqual([]);
    expect(undone([...level(9, 8), ...level(2.9, 20)])).toEqual([[16, 9]]);
  });

  it('starts afresh after a respite', () => {
    expect(undone(falling(1024, 20), (cut) => (cut === 2 ? 120 : 5))).toEqual([[18, 256]]);
    expect(undone(falling(1024, 20), (cut) => (cut === 2 ? 119 : 5))).toEqual([[16, 1024]]);
  });

  it('starts afresh from a rate above the first', () => {
    expect(undone([...falling(8, 5), ...falling(16, 17)])).toEqual([[21, 16]]);
  });
});
