import { ecgStrip } from '../charts/ecg.js';
import { el, fill, segments } from '../page/dom.js';
import { duration, utcStamp } from '../page/format.js';
import { card } from './card.js';

/** The strips of ECG that were kept from a file, one at a time. */
export function stripsCard({ ecg, axis }) {
  const shown = el('div');
  const name = ({ start }) => (axis === 'clock' ? utcStamp(start).slice(11, 19) : duration(start));
  const choices = segments('Strip', ecg.map((strip, index) => [index, name(strip)]), (index) => show(index));

  function show(index) {
    choices.press(String(index));
    fill(shown, ecgStrip(ecg[index]));
  }

  show(0);
  return card('ECG', 'Ten seconds from the record. Each triangle is a beat that was found, and below are the intervals in ms.',
    shown,
    ecg.length > 1 && el('div.scroll', choices.element));
}
