import { statusLabels } from '../page/badge.js';
import { duration, percent } from '../page/format.js';

// Beats or results older than this are not the present, though messages still arrive.
export const oldAfter = 120e3;

/**
 * What a stream's window says now: a kind, its label and a detail, and whether there are a heart rate and
 * estimates to show. Every view takes its word from here, so an old number never looks current.
 * The service filters and sorts by the same rules, in Glance.cs.
 */
export function conditionOf(stream, window, feed) {
  if (feed.state !== 'live') return { kind: 'offline', label: 'No connection', detail: 'Waiting for the service' };
  if (stream.state === 'stale') return { kind: 'stale', label: 'Stale', detail: `No beats for ${duration(feed.now - Date.parse(stream.lastArrival), 1)}` };

  // A replay or a backlog is worth watching, so its numbers stay, greyed and dated.
  const [signal, age] = [signalOf(stream, window, feed.settings.cadence), feed.now - Date.parse(stream.lastBeat)];
  const remark = signal.kind === 'ok' ? '' : `${signal.label}, `;
  return age > oldAfter ? { ...signal, kind: 'delayed', label: 'Delayed', detail: `${remark}${duration(age, 1)} behind` } : signal;
}

function signalOf(stream, window, cadence) {
  const latest = stream.windows[window.name] ?? {};
  if (latest.warmUp > 0) {
    const progress = Math.max(0, 1 - latest.warmUp / (0.7 * window.seconds + 3 * cadence));
    return { kind: 'warming', label: 'Warming up', detail: `${duration(1000 * latest.warmUp)} left`, progress, hasRate: true };
  }
  if (!latest.end || Date.parse(stream.lastBeat) - Date.parse(latest.end) > oldAfter + 1000 * cadence) {
    return { kind: 'insufficient', label: statusLabels.insufficient, detail: 'No usable beats' };
  }
  if (latest.status === 'noisy' && latest.reason?.startsWith('The sender')) {
    return { kind: 'noisy', label: statusLabels.noisy, detail: 'Time in doubt', hasRate: true, estimates: latest };
  }
  const detail = { insufficient: `${percent(latest.coverage, 0)} coverage`, flat: 'No variation' }[latest.status] ?? `${percent(latest.corrected)} corrected`;
  return { kind: latest.status, label: statusLabels[latest.status], detail, hasRate: true, estimates: latest.c1 == null ? null : latest };
}

/** A simulated patient's description, without the word that its tag already shows. */
export const descriptionOf = (stream) => stream?.description?.replace(/^Simulated: (.)/, (_, first) => first.toUpperCase()) ?? '';
