import { ChangeDetectionStrategy, Component, computed, input } from '@angular/core';

export interface Stamp {
  readonly hue: number;
  /** The height of the ridge at five even steps, and where the sun stands, all from 0 to 100. */
  readonly ridge: readonly number[];
  readonly sun: number;
}

@Component({
  selector: 'app-stamp-view',
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { '[style.--hue]': 'stamp().hue' },
  template: `
    <svg viewBox="-12 -12 124 148" aria-hidden="true">
      <rect class="paper" x="-12" y="-12" width="124" height="148" />
      <rect class="holes" x="-12" y="-12" width="124" height="148" pathLength="34" />
      <rect class="sky" width="100" height="124" />
      <circle [attr.cx]="stamp().sun" cy="32" r="12" />
      <polygon [attr.points]="outline()" />
    </svg>
  `,
  styles: `
    :host,
    svg {
      display: block;
      width: 100%;
    }

    svg {
      animation: stick 0.3s;
    }

    .paper,
    circle {
      fill: var(--paper);
    }

    .holes {
      fill: none;
      stroke: var(--panel);
      stroke-width: 9;
      stroke-dasharray: 0 1;
      stroke-linecap: round;
    }

    .sky {
      fill: oklch(76% 0.12 var(--hue));
    }

    polygon {
      fill: oklch(38% 0.08 var(--hue));
    }

    @keyframes stick {
      from {
        opacity: 0;
        scale: 1.4;
      }
    }
  `,
})
export class StampView {
  readonly stamp = input.required<Stamp>();

  protected readonly outline = computed(() => {
    const ridge = this.stamp().ridge.map((height, step) => `${step * 25},${124 - height}`);
    return ['0,124', ...ridge, '100,124'].join(' ');
  });
}
