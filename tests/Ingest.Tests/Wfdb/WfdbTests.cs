using HrvStream.Preprocess;
using static HrvStream.Ingest.Tests.BinaryFiles;

namespace HrvStream.Ingest.Tests;

public sealed class WfdbTests : IDisposable
{
    // N, a rhythm note, N with NUM, SUB and CHN, V, noise, N, a long pause, L, Q, two paced beats, flutter, paced.
    private static readonly byte[] Labelled =
    [
        .. Word(1, 100), .. Word(28, 50), .. Aux("(AFIB"), .. Word(1, 150), .. Word(60, 3), .. Word(61, 1), .. Word(62, 1), .. Word(5, 125), .. Word(14, 100), .. Word(1, 175),
        .. Skip(70_000), .. Word(2, 0), .. Word(13, 200), .. Word(12, 200), .. Word(12, 200), .. Word(31, 100), .. Word(12, 400), 0, 0,
    ];

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("r 2 250/24000(0) 650000")]
    [InlineData("# a comment\r\n\r\nr/3 2 250.0 650000 10:00:00")]
    [InlineData("r 0")]
    public void Beats_keep_their_labels_and_other_annotations_only_their_time(string header)
    {
        var path = folder.Write("r.hea", header);
        foreach (var recording in new[] { RecordingReader.Read(folder.Write("r.atr", Labelled)), RecordingReader.Read(path) })
        {
            Assert.Equal([800.0, 500, 1100, 280_000, 800, 800, 800, 2000], Series.RrOf(recording));
            Assert.Equal("Normal Ectopic Ectopic Normal Artifact Artifact Normal Artifact", string.Join(' ', recording.Beats.ToArray().Select(beat => beat.Annotation)));
            Assert.Equal(("r.atr", false, 0L), (recording.Name, recording.HasClock, recording.Beats.Span[0].Start));
        }
    }

    [Fact]
    public void A_base_time_and_date_give_a_clock()
    {
        folder.Write("r.hea", "r 0 250 0 23:59:30.5 01/03/2026");
        Assert.Equal(0.9, Series.SecondsFromStart(RecordingReader.Read(folder.Write("r.atr", Labelled)).Beats.Span[0].Start));
    }

    [Fact]
    public void A_time_resolution_note_outranks_the_header_and_needs_none()
    {
        folder.Write("r.hea", "r 0 128");
        Assert.Equal(Series.Adult.Rr, Series.RrOf(RecordingReader.Read(folder.Write("r.mine", Annotations(Series.Adult)))));
        Assert.Equal(Series.Adult.Rr, Series.RrOf(RecordingReader.Read("upload", Annotations(Series.Adult))));
    }

    [Theory]
    [InlineData("r.atr", BeatLabel.Normal)]
    [InlineData("r.wqrs", null)]
    public void A_detector_does_not_vouch_for_its_beats(string name, BeatLabel? label) =>
        Assert.Equal(label, RecordingReader.Read(name, Annotations(Series.Adult)).Beats.Span[0].Annotation);

    [Fact]
    public void A_missing_header_is_named_and_a_rate_stands_in()
    {
        var path = folder.Write("r.atr", Labelled);
        Assert.Matches("r.hea.*--sampling-rate", Assert.Throws<InputException>(() => RecordingReader.Read(path)).Message);
        Assert.Equal(800, RecordingReader.Read(path, new() { SamplingRate = 250 }).Beats.Span[0].Rr);
    }

    [Fact]
    public void Annotations_that_happen_to_be_printable_are_not_read_as_text()
    {
        folder.Write("r.hea", "r 0 360");
        var path = folder.Write("r.paced", [.. Enumerable.Repeat(Word(12, 306), 50).SelectMany(word => word), 0, 0]);
        Assert.Equal(Enumerable.Repeat(850.0, 49), Series.RrOf(RecordingReader.Read(path)));
    }

    [Fact]
    public void Signals_and_lone_headers_are_refused()
    {
        var header = folder.Write("r.hea", "r 1 360");
        Assert.Contains("annotation file", Assert.Throws<InputException>(() => RecordingReader.Read(header)).Message);
        Assert.Contains("raw signal", Assert.Throws<InputException>(() => RecordingReader.Read(folder.Write("r.dat", Labelled))).Message);
    }
}
