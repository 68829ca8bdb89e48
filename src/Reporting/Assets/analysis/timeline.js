import { timeAxis } from '../charts/axis.js';
import { withParts } from '../charts/parts.js';
import { Chart } from '../charts/plot.js';
import { seriesChart } from '../charts/series.js';
import { marks, traceChart } from '../charts/trace.js';
import { el, fill, setText } from '../page/dom.js';
import { count, duration, fixed } from '../page/format.js';
import { card, key } from './card.js';
import { adjusted, c1, c2, indices, sentences } from './glossary.js';

/**
 * The charts over time, and the classic indices. Dragging across a chart calls onZoom(from, to),
 * and clicking a window calls onPick(end). Parts are results whose spans are marked.
 */
export function timelinePanels({ onZoom, onPick, parts = [] }) {
  let shown;
  let index = indices[1];

  const showMarked = (chart, axis, build) => chart.show((theme) => withParts(build(theme), parts, axis, theme));
  const zoom = (event) => 'xaxis.range[0]' in event && onZoom(...[0, 1].map((end) => Math.round(shown.axis.read(event[`xaxis.range[${end}]`]))));
  const events = { plotly_relayout: zoom, ...(onPick && { plotly_click: (event) => onPick(shown.axis.read(event.points[0].x)) }) };
  const trace = new Chart('trace', 'The intervals over time', { plotly_relayout: zoom });
  const cumulants = [c1, c2].map((quantity) => ({ quantity, chart: new Chart(quantity.key, `${quantity.label} over time`, events), legend: el('ul.legend') }));
  const indexChart = new Chart('index', 'The chosen index over time', events);
  const [traceTitle, traceSentence, traceLegend] = [el('span', 'RR intervals'), el('p.explain'), el('ul.legend')];

  const values = indices.map(() => el('b'));
  const explanations = indices.map(({ text }) => el('span.explain', text));
  const buttons = indices.map((quantity, i) =>
    el('button.index', { type: 'button', onclick: () => chooseIndex(quantity) },
      el('span.name', quantity.label), el('span.value', values[i], quantity.unit && el('small', quantity.unit)), explanations[i]));
  const cumulantCards = cumulants.map(({ quantity, chart, legend }) => card(`${quantity.label} ${quantity.name}`, quantity.text, chart.element, legend, el('p.explain', sentences.choice)));
  const indexCard = card('Classic indices', 'From normal beats only. Choose one to see it over time.', el('div.indices', buttons), indexChart.element);

  function chooseIndex(quantity) {
    index = quantity;
    buttons.forEach((button, i) => (button.ariaPressed = indices[i] === index));
    const { series, axis, at } = shown ?? {};
    if (series) showMarked(indexChart, axis, (theme) => seriesChart(series, [quantity], axis, at, theme));
  }

  function showTrace(data, axis) {
    const { counts, gaps, low } = data.trace;
    setText(traceTitle, counts ? 'RR intervals' : 'Signal');
    setText(traceSentence, counts ? `${sentences.trace} ${low ? sentences.envelope : ''}` : sentences.signal);
    showMarked(trace, axis, (theme) => traceChart(data.trace, axis, theme));
    fill(traceLegend, counts && [
      key({ sign: '━', colour: 'green' }, `${count(counts.normal)} normal`),
      Object.entries(marks).map(([label, look]) => counts[label] > 0 && key(look, `${count(counts[label])} ${label}`)),
      gaps.total > 0 && key('gap', `${duration(gaps.total)} of gaps`),
    ]);
  }

  return {
    timeCards: [card(traceTitle, traceSentence, trace.element, traceLegend), ...cumulantCards],
    indexCard,

    /** Draws the data's trace and one of its windows, over [from, to] or all of it. */
    showData(data, window, { kind, from = data.from, to = data.to, at }) {
      const [axis, series] = [timeAxis(kind, from, to), window && data.series?.[window.name]];
      shown = { axis, series, at };
      showTrace(data, axis);
      [...cumulantCards, indexCard].forEach((element) => (element.hidden = !series));
      if (!series) return;
      for (const { quantity, chart, legend } of cumulants) {
        const paper = { ...quantity, label: `${quantity.label}, the paper’s` };
        const hasAdjusted = series[adjusted(quantity).key].some((value) => value != null);
        const lines = hasAdjusted ? [adjusted(quantity), { ...paper, colour: 'muted', dash: 'dot' }] : [paper];
        showMarked(chart, axis, (theme) => seriesChart(series, lines, axis, at, theme, quantity.label));
        fill(legend,
          lines.map(({ label, colour, dash }) => key({ sign: dash ? '┅' : '━', colour }, label)),
          key(`band-${quantity.colour}`, '95% interval'),
          el('li', `${duration(1000 * window.seconds)} window, drawn at its end every ${duration(series.step)}`),
          series.status.includes('noisy') && key('noisy', 'noisy: over 5% of beats corrected, or their time in doubt'));
      }
      chooseIndex(index);
    },

    showIndices(result) {
      indices.forEach(({ key, decimals, text }, i) => {
        const band = result?.bands?.[key];
        setText(values[i], fixed(result?.hrv?.[key], decimals));
        setText(explanations[i], band ? `${text.slice(0, -1)}, from ${band[0]} to ${band[1]}\u00a0Hz.` : text);
      });
    },
  };
}
