namespace HrvStream.Ingest;

/// <summary>A date, a time, or both, as far as one cell can tell.</summary>
internal readonly record struct Stamp
{
    /// <summary>Days since the Unix epoch if the day comes before the month; null if that gives no date.</summary>
    public int? DayFirst { get; init; }

    /// <summary>Days since the Unix epoch if the month comes first; null if that gives no date.</summary>
    public int? MonthFirst { get; init; }

    /// <summary>Ticks since midnight, in UTC if the cell has an offset.</summary>
    public long Time { get; init; }

    /// <summary>0 for a date alone, 2 for 59:46 or 23:59, and 3 with seconds.</summary>
    public int TimeFields { get; init; }

    public bool HasZone { get; init; }

    /// <summary>The order that the spelling suggests: day first with points, month first with AM or PM.</summary>
    public DateOrder? Hint { get; init; }

    public bool HasDate => DayFirst is not null || MonthFirst is not null;
}
