using System.Text;
using HrvStream.Preprocess;

namespace HrvStream.Ingest.Tests;

/// <summary>A synthetic run of beats, to be written out in many layouts.</summary>
internal sealed class Series
{
    public static readonly DateTime Start = new(2026, 3, 1, 23, 59, 30, DateTimeKind.Utc);

    public Series(int count = 120, double mean = 900, int seed = 1)
    {
        var random = new Random(seed);
        double elapsed = 0, drift = 0;
        Rows = [.. Enumerable.Range(0, count).Select(i =>
        {
            drift = (0.8 * drift) + (0.04 * (random.NextDouble() - 0.5));
            var rr = Math.Round(mean * (1 + (0.12 * Math.Sin(i / 6.0)) + drift));
            return new Row(i, rr, elapsed += rr);
        })];
    }

    public static Series Adult { get; } = new();

    public Row[] Rows { get; }

    public double[] Rr => [.. Rows.Select(row => row.Ms)];

    public static Recording Read(string text, ReadOptions options = null) => RecordingReader.Read("test.csv", Encoding.UTF8.GetBytes(text), options);

    public static string Refusal(string text, ReadOptions options = null) => Assert.Throws<InputException>(() => Read(text, options)).Message;

    public static double[] RrOf(Recording recording) => [.. recording.Beats.ToArray().Select(beat => beat.Rr)];

    /// <summary>Each gap, as the index of the beat after it and its length in ms.</summary>
    public static (int Before, double Ms)[] GapsOf(Recording recording)
    {
        var beats = recording.Beats.ToArray();
        return [.. beats.Skip(1).Select((beat, i) => (i + 1, (beat.Start - beats[i].Time) / 1e4)).Where(gap => gap.Item2 != 0)];
    }

    public static double SecondsFromStart(long time) => (time - BeatTime.FromDate(Start)) / 1e7;

    public string Write(string header, Func<Row, string> row, string footer = "") =>
        (header.Length > 0 ? header + "\n" : "") + string.Join('\n', Rows.Select(row).Where(line => line is not null)) + footer;

    internal readonly record struct Row(int I, double Ms, double Elapsed)
    {
        public double S => Ms / 1000;

        public double Bpm => Math.Round(60_000 / Ms);

        public DateTime At => Start.AddMilliseconds(Elapsed);

        /// <summary>When a strap that reports once a second delivers the beat.</summary>
        public DateTime Arrival => Start.AddSeconds(Math.Ceiling(Elapsed / 1000)).AddMilliseconds(137 + (Math.Ceiling(Elapsed / 1000) * 37 % 90));

        public double UnixMs => (At - DateTime.UnixEpoch).TotalMilliseconds;
    }
}
