import { statusLabels } from '../page/badge.js';
import { duration, percent } from '../page/format.js';

// Beats or results older than this are not the present, though messages still arrive.
const oldAfter = 120e3;

/**
 * What a stream's window says now: a kind, its label and a detail, and whether the heart rate and the
 * estimates are current. Every view takes its word from here, so an old number never looks current.
 */
export function conditionOf(stream, window, feed) {
  const latest = stream.windows[window.name] ?? {};
  const lastBeat = Date.parse(stream.lastBeat);
  if (feed.state !== 'live') return { kind: 'offline', label: 'No connection', detail: 'Waiting for the service' };
  if (stream.state === 'stale') return { kind: 'stale', label: 'Stale', detail: `No beats for ${duration(feed.now - Date.parse(stream.lastArrival), 1)}` };
  if (feed.now - lastBeat > oldAfter) return { kind: 'delayed', label: 'Delayed', detail: `Beats are ${duration(feed.now - lastBeat, 1)} old` };

  if (latest.warmUp > 0) {
    const progress = Math.max(0, 1 - latest.warmUp / (0.7 * window.seconds + 3 * feed.settings.cadence));
    return { kind: 'warming', label: 'Warming up', detail: `${duration(1000 * latest.warmUp)} left`, progress, hasRate: true };
  }
  if (!latest.end || lastBeat - Date.parse(latest.end) > oldAfter + 1000 * feed.settings.cadence) {
    return { kind: 'insufficient', label: statusLabels.insufficient, detail: 'No usable beats' };
  }
  const detail = { insufficient: `${percent(latest.coverage, 0)} coverage`, flat: 'No variation' }[latest.status] ?? `${percent(latest.corrected)} corrected`;
  return { kind: latest.status, label: statusLabels[latest.status], detail, hasRate: true, estimates: latest.c1 == null ? null : latest };
}
