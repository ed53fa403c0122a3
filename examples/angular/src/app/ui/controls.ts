import { ChangeDetectionStrategy, Component, inject } from '@angular/core';
import type { OperatorName } from '../book/book';
import { SettingsStore } from '../state/settings.store';

@Component({
  selector: 'app-controls',
  changeDetection: ChangeDetectionStrategy.OnPush,
  templateUrl: './controls.html',
  styleUrl: './controls.css',
})
export class Controls {
  protected readonly settings = inject(SettingsStore);
  protected readonly operators: readonly { name: OperatorName; onFailure: string }[] = [
    { name: 'orderedMerge', onFailure: 'Fails in its place' },
    { name: 'failFastOrdered', onFailure: 'Fails at once' },
    { name: 'settleEach', onFailure: 'Records it, goes on' },
  ];
}
