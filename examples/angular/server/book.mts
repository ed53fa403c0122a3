export interface ChapterText {
  title: string;
  text: string;
  note: string;
}

export const BOOK: readonly ChapterText[] = [
  {
    title: 'Eight Envelopes',
    text: 'The book was too heavy for one carrier, so the printer cut it into eight and sent each part over the mountain by a different road.',
    note: 'One carrier making eight trips would have finished in the spring.',
  },
  {
    title: 'The Long Way Round',
    text: 'The second carrier distrusted bridges. He followed the river up to where it could be stepped over, and then followed it all the way down again.',
    note: 'He maintained to the end that it was a short cut.',
  },
  {
    title: 'The Shelf',
    text: 'The third part came first, still warm from the saddle. The postmistress put it on the shelf unopened. In her valley, three came after two.',
    note: 'The shelf had room for a fixed number of parcels, and she never sent for more than it would hold.',
  },
  {
    title: 'Snow on the Pass',
    text: 'Twice the fourth carrier was turned back. She waited an hour, then two, and on the third morning the pass let her through as if nothing had been said.',
    note: 'Carriers who were turned back together agreed never to set out again at the same minute.',
  },
  {
    title: 'The Gate',
    text: 'When enough riders had come back soaked, the keeper shut the gate. Later he let one through, and watched the road to see what became of her.',
    note: 'The road was mended far sooner with nobody standing on it.',
  },
  {
    title: 'What the Goat Ate',
    text: 'Of the sixth part there remained a corner and some string. Nobody was sent to ask the goat again, since it would only have given the same answer.',
    note: 'Weather is worth a second try. A goat is not.',
  },
  {
    title: 'Called Home',
    text: 'One evening the village changed its mind and wanted a different book. A lamp was lit on the tower, and on every road a rider saw it and turned round.',
    note: 'Before the lamp, parcels went on arriving for years.',
  },
  {
    title: 'Read Aloud',
    text: 'They read it by the stove, from the first page to the last. Those who heard it said that it ran so smoothly it must have come in one piece.',
    note: 'The postmistress did not correct them.',
  },
];
