import { ChangeDetectionStrategy, Component, inject, input, signal } from '@angular/core';
import type { Chapter } from '../book/book';
import { LikesStore } from '../state/likes.store';
import { ChapterNote } from './chapter-note';
import { explain } from './explain';

@Component({
  selector: 'app-chapter-view',
  imports: [ChapterNote],
  changeDetection: ChangeDetectionStrategy.OnPush,
  styleUrl: './chapter-view.css',
  template: `
    <header>
      <h3>{{ chapter().title }}</h3>
      <button [attr.aria-expanded]="isNoteOpen()" (click)="isNoteOpen.set(!isNoteOpen())">Note</button>
      <button (click)="likes.like(number())">Like {{ likes.counts()[number()] }}</button>
    </header>
    <p>{{ chapter().text }}</p>
    @if (isNoteOpen()) {
      <app-chapter-note [number]="number()" />
    }
    @if (likes.errors()[number()]; as error) {
      <p role="alert">Your like was not saved. {{ explain(error) }}</p>
    }
  `,
})
export class ChapterView {
  readonly number = input.required<number>();
  readonly chapter = input.required<Chapter>();

  protected readonly likes = inject(LikesStore);
  protected readonly isNoteOpen = signal(false);
  protected readonly explain = explain;
}
