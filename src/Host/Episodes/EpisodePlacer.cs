using HrvStream.Ingest;
using HrvStream.Pipeline;
using HrvStream.Preprocess;
using HrvStream.Reporting.Formats;

namespace HrvStream.Host.Episodes;

/// <summary>Puts episodes on the timeline of one recording. All the times of a request are read in the same way.</summary>
internal sealed class EpisodePlacer
{
    /// <summary>People round their times, and a device starts a little late, so an episode may overrun the record by this much unremarked.</summary>
    private const long SlackTicks = 10 * TimeSpan.TicksPerSecond;

    private const long Day = TimeSpan.TicksPerDay;

    private readonly bool _hasClock;

    public EpisodePlacer(Recording recording)
    {
        var beats = recording.Beats.Span;
        _hasClock = recording.HasClock;
        Record = beats.IsEmpty ? default : new RecordSpan(_hasClock ? beats[0].Start : Math.Min(0, beats[0].Start), beats[^1].Time + 1);
    }

    /// <summary>What 5:30 is taken for.</summary>
    private enum Reading
    {
        TimeOfDay,
        MinutesAndSeconds,
        HoursAndMinutes,
    }

    public RecordSpan Record { get; }

    /// <exception cref="InputException">The times need a clock that the file lacks, or could mean two things.</exception>
    public List<PlacedEpisode> Place(IReadOnlyList<Episode> episodes, List<string> warnings)
    {
        var moments = episodes.SelectMany(episode => episode.Moments).ToList();
        if (!_hasClock && moments.Exists(moment => moment.NeedsClock))
        {
            throw new InputException("The file has no clock, so a date or a time of day cannot be found in it. Give the time since its start, such as 5m or 1h30m.");
        }

        // 1. Where the file has a clock, 5:30 is a time of day if that finds anything.
        var bare = episodes.SelectMany(episode => new[] { episode.Start, episode.End }).OfType<Moment>().Where(moment => moment.IsBare).ToList();
        var asMinutes = Place(episodes, Reading.MinutesAndSeconds);
        var asHours = Place(episodes, Reading.HoursAndMinutes);
        if (_hasClock && bare.Count > 0 && bare.TrueForAll(moment => moment.TimeOfDay is not null))
        {
            var asTimesOfDay = Place(episodes, Reading.TimeOfDay);
            if (asTimesOfDay.Exists(Overlaps) || !asMinutes.Exists(Overlaps))
            {
                if (asHours.TrueForAll(Fits) || (asMinutes.TrueForAll(Fits) && !asTimesOfDay.TrueForAll(Fits)))
                {
                    warnings.Add("The times were read as times of day. For the time since the start, write +1:30:00 or 1h30m.");
                }

                return asTimesOfDay;
            }

            warnings.Add($"The times were read as time since the start, since as times of day they miss the record, {Describe(Record)}.");
        }

        // 2. Otherwise it is minutes and seconds, unless it could be hours and minutes as well.
        if (!asMinutes.SequenceEqual(asHours) && asHours.TrueForAll(Fits))
        {
            throw TwoMeanings();
        }

        if (!asMinutes.SequenceEqual(asHours) && Record.Length > 2 * TimeSpan.TicksPerHour)
        {
            warnings.Add($"Times such as 5:30 were read as minutes and seconds since the start{(_hasClock ? "" : ", as the file has no clock")}.");
        }

        return asMinutes;
    }

    public bool Overlaps(PlacedEpisode episode) => episode.Range.Within(Record).Length > 0;

    public bool Fits(PlacedEpisode episode) => Overlaps(episode) && episode.Range.From >= Record.From - SlackTicks && episode.Range.To <= Record.To + SlackTicks;

    public string Describe(RecordSpan range) =>
        $"{TableText.Moment(BeatTime.ToDate(range.From), _hasClock)} to {TableText.Moment(BeatTime.ToDate(range.To), _hasClock)} {(_hasClock ? "UTC" : "elapsed")}";

    private static InputException TwoMeanings() =>
        new("A time such as 5:30 could be hours and minutes, or minutes and seconds. Write it as 5:30:00 or 0:05:30, or as 5h30m or 5m30s.");

    private static long? TimeOfDay(Moment? moment, Reading reading) => reading == Reading.TimeOfDay || moment?.Elapsed is null ? moment?.TimeOfDay : null;

    private static long Elapsed(Moment moment, Reading reading) =>
        (reading == Reading.HoursAndMinutes ? moment.ElapsedAsHours : null) ?? moment.Elapsed!.Value;

    /// <summary>How long after a time the clock next shows a time of day.</summary>
    private static long Until(long timeOfDay, long time) => (((timeOfDay - time) % Day) + Day) % Day;

    private List<PlacedEpisode> Place(IReadOnlyList<Episode> episodes, Reading reading) =>
        [.. episodes.Select(episode => new PlacedEpisode(episode.Name, RangeOf(episode, reading)))];

    private RecordSpan RangeOf(Episode episode, Reading reading)
    {
        // Beside a time of day, a duration of 0:30 has no likelier meaning.
        if (reading == Reading.TimeOfDay && episode.Duration is { ElapsedAsHours: not null })
        {
            throw TwoMeanings();
        }

        long? duration = episode.Duration is null ? null : Elapsed(episode.Duration, reading);
        var endOfDay = TimeOfDay(episode.End, reading);
        long start;
        if (TimeOfDay(episode.Start, reading) is { } startOfDay)
        {
            // The middle picks the day, so that an episode may begin a little before the record does. Without an end, only its start is known.
            var half = (duration ?? Until(endOfDay ?? startOfDay, startOfDay)) / 2;
            start = NearestOccurrence(startOfDay + half) - half;
        }
        else
        {
            start = episode.Start is null ? Record.From : Fixed(episode.Start, reading);
        }

        if (endOfDay is { } time)
        {
            return new RecordSpan(start, start + 1 + Until(time, start + 1));
        }

        return new RecordSpan(start, episode.End is null ? (start + duration) ?? Math.Max(Record.To, start + 1) : Fixed(episode.End, reading));
    }

    private long Fixed(Moment moment, Reading reading) => moment.Dates.Count > 0 ? moment.Dates.MinBy(Distance) : Record.From + Elapsed(moment, reading);

    /// <summary>The first time in the record that the clock shows a time of day, or else the one nearest to the record.</summary>
    private long NearestOccurrence(long timeOfDay)
    {
        // A record that starts at 9:00:20 is said to start at 9:00, even if it lasts until the next day's.
        var earliest = Record.From - TimeSpan.TicksPerMinute;
        var next = earliest + Until(timeOfDay, earliest);
        return Distance(next) <= Distance(next - Day) ? next : next - Day;
    }

    private long Distance(long time) => Math.Max(0, Math.Max(Record.From - time, time - Record.To));
}
