using System.Globalization;

namespace HrvStream.Ingest.Tests;

public sealed class PublicRecordingTests
{
    [Fact]
    public void Every_format_gives_its_expected_intervals() =>
        Assert.All(File.ReadLines(TestData.Recording("formats/expected.csv")).Skip(1).Select(line => line.Split(',')), row =>
        {
            var recording = RecordingReader.Read(TestData.Recording($"formats/{row[0]}"));
            var rr = Series.RrOf(recording);
            Assert.Equal(row[1..].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)), [rr.Length, rr.Sum(), rr[0], rr[^1]], (a, b) => Math.Abs(a - b) <= 0.051);
            Assert.Empty(Series.GapsOf(recording));
            Assert.Empty(recording.Warnings);
        });

    [Theory]
    [InlineData("nsr")]
    [InlineData("chf")]
    [InlineData("healthy")]
    public void Day_long_files_give_a_beat_for_each_line(string folder) =>
        Assert.All(RecordingReader.Find(TestData.Recording(folder)), path =>
        {
            var recording = RecordingReader.Read(path);
            Assert.Equal(recording.Name == "008.txt" ? ["Line 98217 "] : Array.Empty<string>(), recording.Warnings.Select(warning => warning[..11]));
            Assert.Equal(File.ReadLines(path).Count(line => line.Length > 0) - recording.Warnings.Count, recording.Beats.Length);
        });

    // Real rhythms, irregular ones above all, are what could be mistaken for something else.
    [Fact]
    public void Any_stretch_of_an_arrhythmic_record_reads_as_intervals() =>
        Assert.All(RecordingReader.Find(TestData.Recording("mitdb")).Concat(RecordingReader.Find(TestData.Recording("chf"))), path =>
        {
            var rr = Series.RrOf(RecordingReader.Read(path));
            Assert.All(rr.Chunk(400).Append(rr).Where(part => part.Length > 5), part => Assert.Equal(part, Series.RrOf(Series.Read(string.Join('\n', part)))));
        });
}
