using System.Text;

namespace HrvStream.Ingest.Tests;

public sealed class LayoutTests
{
    // A fetus, a runner, an adult, and a sleeping athlete; short and long.
    private static readonly Series[] Hearts = [new(300, 400), new(150, 520, 2), Series.Adult, new(40, 790, 3), new(1500, 950, 4), new(90, 1300, 5)];

    public static TheoryData<string> WithoutClock => [.. Layouts.WithoutClock.Keys];

    public static TheoryData<string> WithClock => [.. Layouts.WithClock.Keys];

    [Theory]
    [MemberData(nameof(WithoutClock))]
    public void A_file_without_a_date_starts_at_zero(string layout) => Assert.All(Hearts, series =>
    {
        var recording = ReadExactly(series, Layouts.WithoutClock[layout]);
        Assert.False(recording.HasClock);
        Assert.Equal(0, recording.Beats.Span[0].Start);
    });

    [Theory]
    [MemberData(nameof(WithClock))]
    public void A_file_with_a_date_starts_on_its_clock(string layout) => Assert.All(Hearts, series =>
    {
        var recording = ReadExactly(series, Layouts.WithClock[layout]);
        Assert.True(recording.HasClock);
        Assert.InRange(Series.SecondsFromStart(recording.Beats.Span[0].Start), -1.5, 2.5);
    });

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void Any_usual_encoding_reads(string name, bool marked)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] content = [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Layouts.WithClock["French spreadsheet"](Series.Adult))];
        Assert.Equal(Series.Adult.Rr, Series.RrOf(RecordingReader.Read("a.csv", content)));
    }

    [Theory]
    [InlineData("812", 812.0)]
    [InlineData("0,812", 812.0)]
    [InlineData("812,5", 812.5)]
    [InlineData("812 790", 812.0, 790.0)]
    [InlineData("rr\n790\n800\n812", 790.0, 800.0, 812.0)]
    [InlineData("800\n801\n802\n803\n804\n805", 800.0, 801.0, 802.0, 803.0, 804.0, 805.0)]
    [InlineData("0.79\n0.80\n0.81", 790.0, 800.0, 810.0)]
    [InlineData("1\n1\n1\n1", 1000.0, 1000.0, 1000.0, 1000.0)]
    [InlineData("451.5\n0.75\n0.8", 451500.0, 750.0, 800.0)]
    [InlineData("812\n8\n790\n801", 812.0, 8.0, 790.0, 801.0)]
    [InlineData("812.500\n790\n801.250", 812.5, 790.0, 801.25)]
    [InlineData("８１２\n790", 812.0, 790.0)]
    [InlineData("0\n0.8\n1.6\n2.4\n3.2\n4.0", 800.0, 800.0, 800.0, 800.0, 800.0)]
    [InlineData("time,rr\n0.812,812", 812.0)]
    [InlineData("time,rr\n2026-03-01T10:00:00Z,812", 812.0)]
    [InlineData("0:00.050 18 + 0 0 0\n0:00.214 77 N 0 0 0\n0:01.028 370 N 0 0 0\n0:01.500 540 ~ 0 0 0\n0:01.839 662 V 0 0 0\n0:02.628 946 N 0 0 0", 814.0, 811.0, 789.0)]
    public void Short_and_odd_files_read(string text, params double[] expected) => Assert.Equal(expected, Series.RrOf(Series.Read(text)));

    [Fact]
    public void Wrapped_lines_are_read_row_by_row()
    {
        var recording = Series.Read(string.Join('\n', Series.Adult.Rr.Chunk(11).Select(row => string.Join(' ', row))));
        Assert.Equal(Series.Adult.Rr, Series.RrOf(recording));
        Assert.Contains("row by row", Assert.Single(recording.Warnings));
    }

    private static Recording ReadExactly(Series series, Func<Series, string> layout)
    {
        var recording = Series.Read(layout(series));
        Assert.Equal(series.Rr, Series.RrOf(recording));
        Assert.Empty(Series.GapsOf(recording));
        Assert.All(recording.Warnings, warning => Assert.Matches("--date-order|--sampling-rate|row by row", warning));
        return recording;
    }
}
