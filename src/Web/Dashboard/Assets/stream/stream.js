import { showFigures } from '../analysis/figures.js';
import { sentences } from '../analysis/glossary.js';
import { scalingPanels } from '../analysis/scaling.js';
import { timelinePanels } from '../analysis/timeline.js';
import { releaseCharts } from '../charts/plot.js';
import { conditionOf, oldAfter } from '../overview/condition.js';
import { callApi } from '../page/api.js';
import { el, fill, segments, setText } from '../page/dom.js';
import { clock, duration } from '../page/format.js';
import { streamControls } from './controls.js';
import { streamHeading } from './heading.js';
import { iso, linkTo, rangeQuery, readSelection } from './selection.js';
import { liveStrip } from './strip.js';

const absent = { kind: 'stale', label: 'Not live', detail: 'No beats are arriving' };

/** One stream in depth, from its stored beats. A range without an end follows the stream. */
export function streamView(id, feed) {
  let query, selection, controls, request, loaded, result;
  let nextLoad = 0;

  const go = (change) => (location.hash = linkTo(id, { ...selection, ...change }));
  const heading = streamHeading(id);
  const strip = liveStrip(id);
  const timeline = timelinePanels({ onZoom: (from, to) => go({ range: null, from, to, at: null }), onPick: (at) => go({ at, whole: false }) });
  const scaling = scalingPanels();
  const scope = segments('The numbers describe', [['last', 'Last window'], ['range', 'Whole range']], (value) => go({ at: null, whole: value === 'range' }));
  const [toolbar, problem, caption, figures] = [el('div'), el('p.notice', { role: 'alert', hidden: true }), el('h2'), el('dl.figures')];
  const content = el('div.stack.analysis', { hidden: true },
    el('div.controls', caption, scope.element, el('span.explain.hint.push', 'Drag across a chart to zoom; click a point to see its window.')),
    figures,
    timeline.timeCards,
    scaling.element,
    timeline.indexCard,
    el('p.explain', sentences.quality));
  const element = el('div.stack', heading.element, strip.element, toolbar, problem, content);

  async function load(version, isNew) {
    request?.abort();
    request = new AbortController();
    const { signal } = request;
    const [{ window, whole, at }, started] = [selection, Date.now()];
    const range = rangeQuery(selection);
    const get = (route, values) => callApi(`streams/${id}/${route}`, values, { signal });
    const [charts, analysis] = await Promise.allSettled([
      get('charts', { window: window.name, ...range }),
      get('spectrum', whole ? { window: 'all', ...range } : { window: window.name, ...(at ? { to: iso(at) } : range) }),
    ]);
    if (signal.aborted) return;

    const error = charts.reason ?? analysis.reason;
    request = null;
    loaded = error && feed.streams.has(id) ? null : version;
    element.ariaBusy = null;
    problem.hidden = !error;
    setText(problem, error?.message ?? '');
    if (charts.value) show(charts.value, analysis.value);
    else if (isNew || !feed.streams.has(id)) content.hidden = true;

    // A long range changes little from one result to the next, and costs more to draw.
    const span = charts.value ? charts.value.to - charts.value.from : 0;
    nextLoad = Date.now() + Math.max(error ? 5000 : 1500, span / 2000, 3 * (Date.now() - started));
  }

  function show(data, analysis) {
    const range = selection.range ? data : selection;
    controls.suggest(range);
    content.hidden = false;
    result = analysis?.result;
    showFigures(figures, result);
    timeline.showData(data, selection.window, { kind: 'local', from: range.from, to: range.to, at: selection.at });
    timeline.showIndices(result);
    scaling.show(result, analysis?.spectrum);
    showCaption();
  }

  function showCaption() {
    const age = result ? feed.now - Date.parse(result.end) : 0;
    const isFollowing = selection.range && !selection.at && !selection.whole;
    const isOld = feed.state !== 'live' || feed.streams.get(id)?.state !== 'live' || age > oldAfter + 1000 * feed.settings.cadence;
    const text = !result ? 'No result' : result.window === 'all'
      ? `From ${clock(result.start)} to ${clock(result.end)}`
      : `${duration(Date.parse(result.end) - Date.parse(result.start))} up to ${clock(result.end)}`;
    setText(caption, result && isFollowing && isOld ? `Not current: ${text}, ${duration(age, 1)} ago` : text);
    content.classList.toggle('old', !!isFollowing && isOld);
  }

  function onTick() {
    if (!feed.ready) return;
    const isNew = !selection;
    if (isNew) {
      selection = readSelection(query, feed.settings);
      if (!controls) {
        controls = streamControls(id, feed.settings, go);
        fill(toolbar, controls.element);
      }
      controls.show(selection);
      scope.press(selection.whole ? 'range' : selection.at ? null : 'last');
      element.ariaBusy = true;
    }

    const stream = feed.streams.get(id);
    heading.update(stream, stream ? conditionOf(stream, selection.window, feed) : absent);
    strip.update(stream);
    showCaption();
    const present = selection.range ? `${stream?.state} ${stream?.windows[selection.window.name]?.end ?? stream?.lastBeat}` : 'fixed';
    const version = `${present} ${stream?.revisions}`;
    if (isNew || (version !== loaded && !request && feed.state === 'live' && Date.now() > nextLoad)) load(version, isNew);
  }

  function onRoute(newQuery) {
    request?.abort();
    [query, selection] = [newQuery, null];
    onTick();
  }

  function close() {
    request?.abort();
    releaseCharts(element);
  }

  if (!/^[\w.:-]{1,64}$/.test(id)) return { element: el('p.notice', 'This link does not name a stream.'), title: 'No such stream' };
  return { element, title: id, stream: id, onRoute, onTick, close };
}
