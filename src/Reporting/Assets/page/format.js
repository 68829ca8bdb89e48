const none = '–';

export function fixed(value, decimals) {
  if (value == null) return none;
  const text = Math.abs(value).toFixed(decimals);
  return value < 0 && Number(text) !== 0 ? `−${text}` : text;
}

export const count = (value) => value.toLocaleString('en-US');

export const percent = (share, decimals = 1) => (share == null ? none : `${fixed(100 * share, decimals)}%`);

export const interval = (bounds, decimals) => (bounds ? `${fixed(bounds[0], decimals)} to ${fixed(bounds[1], decimals)}` : none);

/** A value of p or p₀, whose infinity JSON cannot hold as a number. */
export const exponent = (p) => (typeof p === 'number' ? String(Number(p.toPrecision(3))) : '∞');

/** The two largest units of a duration: "45 s", "4 min 10 s", "23 h 5 min". */
export function duration(milliseconds, units = 2) {
  let seconds = Math.max(0, Math.round(milliseconds / 1000));
  const parts = [];
  for (const [name, length] of [['d', 86400], ['h', 3600], ['min', 60], ['s', 1]]) {
    const amount = Math.floor(seconds / length);
    seconds -= amount * length;
    if (amount || parts.length) parts.push(amount ? `${amount} ${name}` : null);
  }
  return parts.slice(0, units).filter(Boolean).join(' ') || '0 s';
}

/** "2026-03-01 09:30:00.000", which is also the form that Plotly takes. */
export const utcStamp = (time) => new Date(time).toISOString().replace('T', ' ').slice(0, -1);

/** The same in the browser's time zone. */
export const localStamp = (time) => utcStamp(new Date(time) - new Date(time).getTimezoneOffset() * 60000);

/** The time of day, with the date unless it is today. */
export function clock(time) {
  const stamp = localStamp(time).slice(0, 19);
  return stamp.startsWith(localStamp(Date.now()).slice(0, 10)) ? stamp.slice(11) : stamp;
}

export const timeZone = Intl.DateTimeFormat().resolvedOptions().timeZone;
