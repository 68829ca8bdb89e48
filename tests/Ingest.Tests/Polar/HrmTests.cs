namespace HrvStream.Ingest.Tests;

public sealed class HrmTests
{
    [Theory]
    [InlineData("")]
    [InlineData("\t0\t84")]
    public void An_RR_file_gives_its_intervals_on_its_clock(string otherColumns)
    {
        var recording = Series.Read(BinaryFiles.Hrm(238, Series.Adult.Rr.Select(rr => rr + otherColumns)).ToLowerInvariant() + "[Trip]\n900");
        Assert.Equal(Series.Adult.Rr, Series.RrOf(recording));
        Assert.Equal(0, Series.SecondsFromStart(recording.Beats.Span[0].Start));
        Assert.Empty(recording.Warnings);
    }

    [Fact]
    public void A_stray_line_is_skipped() => Assert.StartsWith("Line 14 ", Assert.Single(Series.Read(BinaryFiles.Hrm(238, ["812", "?", "790"])).Warnings));

    [Theory]
    [InlineData(5, "72", "R-R mode")]
    [InlineData(238, "72", "bpm")]
    [InlineData(238, "", "no intervals")]
    public void A_file_without_intervals_is_refused(int interval, string data, string cause) => Assert.Contains(cause, Series.Refusal(BinaryFiles.Hrm(interval, [data, data])));
}
