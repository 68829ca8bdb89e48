import { el, svg } from '../page/dom.js';
import { marks } from './trace.js';

// The drawing's own units. The top holds the marks of the beats, and the bottom the intervals.
const width = 1200;
const height = 190;
const traceTop = 22;
const traceBottom = 150;
const barY = 162;

const inkOf = (label) => `ink-${marks[label]?.colour ?? (label === 'normal' ? 'green' : 'muted')}`;

/** The line through the samples, broken where some are missing. */
function tracePath(samples) {
  const present = samples.filter(Number.isFinite);
  const least = present.reduce((a, b) => Math.min(a, b), Infinity);
  const range = present.reduce((a, b) => Math.max(a, b), -Infinity) - least;
  const points = samples.map((sample, i) => {
    if (!Number.isFinite(sample)) return '';
    const share = range > 0 ? (sample - least) / range : 0.5;
    const y = traceBottom - share * (traceBottom - traceTop);
    return `${Number.isFinite(samples[i - 1]) ? 'L' : 'M'}${((width * i) / samples.length).toFixed(1)} ${y.toFixed(1)}`;
  });
  return svg('path', { class: 'ecg-trace', d: points.join('') });
}

/** A bar from one beat to the next, with its length in ms or, where there is room, its label. */
function intervalBar(from, to, label, milliseconds) {
  const left = Math.max(from, 0);
  const right = Math.min(to, width);
  const length = String(Math.round(milliseconds));
  const sign = marks[label]?.sign ?? '';
  const texts = label && label !== 'normal' ? [`${length} ${label}`, `${sign} ${length}`, sign] : [length];
  const text = texts.find((choice) => 7.5 * choice.length < right - left) ?? '';
  return svg('g', { class: `ecg-interval ${inkOf(label)}` },
    svg('title', {}, `${length} ms${label ? `, ${label}` : ''}`),
    svg('path', { d: `M${left + 2} ${barY}H${Math.max(right - 2, left + 2)}` }),
    svg('text', { x: (left + right) / 2, y: barY + 18 }, text));
}

/**
 * Some seconds of ECG, with a mark on each beat and the intervals below.
 * `start` and each beat's `t` are in ms on one axis, a missing sample is null, and `label` is that of the interval that ends at the beat.
 */
export function ecgStrip({ fs, start, samples, beats }) {
  const milliseconds = (1000 * samples.length) / fs || 1;
  const place = (time) => (width * (time - start)) / milliseconds;
  const inView = beats.filter(({ t }) => t >= start && t <= start + milliseconds);
  const seconds = Array.from({ length: Math.ceil(milliseconds / 1000) }, (_, second) => `M${place(start + 1000 * second)} ${traceTop}V${traceBottom}`);
  const bars = beats.slice(1)
    .map((beat, i) => ({ ...beat, from: beats[i].t }))
    .filter(({ from, t }) => t > start && from < start + milliseconds)
    .map(({ from, t, label }) => intervalBar(place(from), place(t), label, t - from));
  const description = `${Math.round(milliseconds / 1000)} s of ECG with ${inView.length} beats marked`;
  return el('div.scroll', { tabIndex: 0 },
    svg('svg', { class: 'ecg', viewBox: `0 0 ${width} ${height}`, role: 'img', 'aria-label': description },
      svg('path', { class: 'ecg-seconds', d: seconds.join('') }),
      ...inView.map(({ t }) => svg('path', { class: 'ecg-beat', d: `M${place(t) - 5} 4h10l-5 10zm5 10V${barY}` })),
      tracePath(samples),
      ...bars));
}
