import { ChangeDetectionStrategy, Component, computed, inject, input } from '@angular/core';
import { FAULTS, SettingsStore } from '../state/settings.store';

@Component({
  selector: 'app-fault-picker',
  changeDetection: ChangeDetectionStrategy.OnPush,
  template: `
    <select
      #picker
      [attr.aria-label]="'Fault of chapter ' + number()"
      [class.faulty]="chosen() !== 'none'"
      (change)="settings.setFault(number(), faults[picker.selectedIndex]!)"
    >
      @for (fault of faults; track fault) {
        <option [selected]="fault === chosen()">{{ fault }}</option>
      }
    </select>
  `,
  styles: `
    select {
      width: 100%;
      padding: 3px 4px;
      border: 1px solid var(--line);
      border-radius: 6px;
      background: var(--panel);
      color: var(--muted);
      font-size: 12px;
    }

    .faulty {
      border-color: var(--muted);
      background: var(--raised);
      color: var(--text);
    }
  `,
})
export class FaultPicker {
  readonly number = input.required<number>();

  protected readonly settings = inject(SettingsStore);
  protected readonly faults = FAULTS;
  protected readonly chosen = computed(() => this.settings.faults()[this.number()] ?? 'none');
}
