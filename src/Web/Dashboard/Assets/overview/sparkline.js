import { svg } from '../page/dom.js';

const minutes = 30;

/** Half an hour of one estimate. It spans at least "leastSpan", so that a steady value looks steady. */
export function sparkline(leastSpan) {
  const line = svg('path', {});
  const element = svg('svg', { class: 'spark', viewBox: `0 0 ${minutes} 10`, preserveAspectRatio: 'none', 'aria-hidden': 'true' }, line);

  function draw(minutesAgo, values) {
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const span = Math.max(high - low, leastSpan);
    const steps = values.flatMap((value, i) => {
      const point = `${minutes - minutesAgo[i]} ${(5 - (9 * (value - (low + high) / 2)) / span).toFixed(2)}`;
      const follows = minutesAgo[i - 1] <= minutes && minutesAgo[i - 1] - minutesAgo[i] <= 2;
      return minutesAgo[i] > minutes ? [] : [follows ? `L${point}` : `M${point}h0`];
    });
    line.setAttribute('d', steps.join(''));
  }

  return { element, draw };
}
