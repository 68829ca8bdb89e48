namespace HrvStream.Ingest.Tests;

public sealed class FitTests
{
    private static readonly Series Run = new(300, 450);

    [Theory]
    [InlineData(false, false, false)]
    [InlineData(true, false, false)]
    [InlineData(false, true, false)]
    [InlineData(false, false, true)]
    [InlineData(true, true, true)]
    public void Every_encoding_gives_the_intervals_and_shows_a_pause(bool bigEndian, bool compressed, bool developer)
    {
        var recording = Read(BinaryFiles.Fit(Run.Rows.Where(r => r.I is < 100 or >= 140), bigEndian, compressed, developer));
        Assert.Equal([.. Run.Rr[..100], .. Run.Rr[140..]], Series.RrOf(recording));
        Assert.InRange(Series.SecondsFromStart(recording.Beats.Span[0].Start), 0, 1);
        var gap = Assert.Single(Series.GapsOf(recording));
        Assert.Equal(100, gap.Before);
        Assert.Equal(Run.Rr[100..140].Sum(), gap.Ms, 200.0);
        Assert.Contains("dropout", Assert.Single(recording.Warnings));
    }

    [Fact]
    public void Chained_files_are_one_recording()
    {
        var recording = Read([.. BinaryFiles.Fit(Run.Rows[..150]), .. BinaryFiles.Fit([]), .. BinaryFiles.Fit(Run.Rows[150..], bigEndian: true)]);
        Assert.Equal(Run.Rr, Series.RrOf(recording));
        Assert.Empty(recording.Warnings);
    }

    [Fact]
    public void A_truncated_file_gives_its_start_and_says_so()
    {
        var recording = Read(BinaryFiles.Fit(Run.Rows)[..1000]);
        Assert.InRange(recording.Beats.Length, 100, 299);
        Assert.Equal(Run.Rr[..recording.Beats.Length], Series.RrOf(recording));
        Assert.Contains("truncated", Assert.Single(recording.Warnings));
    }

    [Fact]
    public void A_changed_byte_is_noticed()
    {
        var file = BinaryFiles.Fit(Run.Rows);
        file[^3] ^= 1;
        Assert.Contains("checksum", Assert.Single(Read(file).Warnings));
    }

    [Fact]
    public void A_file_without_hrv_messages_is_refused() =>
        Assert.Contains("HRV logging", Assert.Throws<InputException>(() => Read(BinaryFiles.Fit(Run.Rows, hrv: false))).Message);

    private static Recording Read(byte[] file) => RecordingReader.Read("activity", file);
}
