import { httpResource } from '@angular/common/http';
import { ChangeDetectionStrategy, Component, computed, inject, signal } from '@angular/core';
import { serializeError } from 'rxjs-steady';
import { SettingsStore, WEATHER_FAULTS } from '../state/settings.store';
import { explain } from '../ui/explain';

/** An endpoint that can be broken alone, to show that the book and the stamps do not wait for it. */
@Component({
  selector: 'app-weather',
  changeDetection: ChangeDetectionStrategy.OnPush,
  host: { role: 'region', 'aria-label': 'Weather' },
  styleUrl: './weather.css',
  template: `
    <h2 class="caption">One endpoint</h2>
    <div>
      <button class="button" (click)="asked.set(asked() + 1)">Ask the weather</button>
      <select
        #picker
        class="button"
        aria-label="Fault of the weather"
        (change)="settings.change({ weatherFault: faults[picker.selectedIndex]! })"
      >
        @for (fault of faults; track fault) {
          <option [selected]="fault === settings.weatherFault()">{{ fault }}</option>
        }
      </select>
    </div>
    <p role="status" aria-label="Weather" [class.failed]="weather.error()">{{ text() }}</p>
  `,
})
export class Weather {
  protected readonly settings = inject(SettingsStore);
  protected readonly faults = WEATHER_FAULTS;
  protected readonly asked = signal(0);
  protected readonly weather = httpResource<{ forecast: string }>(() =>
    this.asked() ? { url: '/api/weather' } : undefined,
  );

  protected readonly text = computed(() => {
    if (this.weather.isLoading()) return 'Asking…';
    if (this.weather.error()) return explain(serializeError(this.weather.error()));
    return this.weather.value()?.forecast ?? 'Break it, and the rest goes on.';
  });
}
