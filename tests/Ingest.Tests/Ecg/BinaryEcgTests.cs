using HrvStream.Bench.Ecg;

namespace HrvStream.Ingest.Tests;

public sealed class BinaryEcgTests : IDisposable
{
    private const int Seconds = 40;

    private static readonly KnownEcg Ecg = KnownEcg.Draw(250, Seconds);
    private static readonly int[] Digital = Array.ConvertAll(Ecg.Samples, sample => (int)Math.Round(100 * sample));

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("EDF")]
    [InlineData("EDF+C")]
    [InlineData("BDF")]
    public void The_first_ECG_with_beats_is_found_by_its_name(string kind)
    {
        var file = EcgWriter.Edf(kind, [("EEG Fpz", new float[100 * Seconds]), ("ECG I", new float[250 * Seconds]), ("ECG II", Ecg.Samples)], Seconds);

        var recording = RecordingReader.Read("a.rec", file);

        EcgAssert.HasBeats(Ecg, recording, hasClock: true);
        Assert.EndsWith("ECG in channel 'ECG II' at 250 Hz", recording.Format);
        Assert.Equal(4, recording.Strips.Count);
        Assert.Equal(recording.Beats.ToArray(), RecordingReader.Read("a.rec", file, new() { Channel = "3" }).Beats.ToArray());
        EcgAssert.Refused("No heartbeats.*'ECG I'.*--channel", () => RecordingReader.Read("a.rec", file, new() { Channel = "I" }));
    }

    [Fact]
    public void A_discontinuity_is_a_gap() => EcgAssert.HasBeats(
        Ecg, RecordingReader.Read("a.edf", EcgWriter.Edf("EDF+D", [("EKG", Ecg.Samples)], Seconds, record => record is < 12 or >= 25)), hasClock: true, gapSeconds: (12, 25));

    [Fact]
    public void A_file_without_an_ECG_names_its_channels() => EcgAssert.Refused(
        "1 'EEG Cz', 2 'Resp'\\. .*--channel", () => RecordingReader.Read("a.edf", EcgWriter.Edf("EDF+C", [("EEG Cz", Ecg.Samples), ("Resp", Ecg.Samples)], Seconds)));

    [Fact]
    public void A_file_that_is_cut_short_says_so()
    {
        _folder.Write("r.dat", EcgWriter.Pack(16, Digital[..5001]));

        Assert.Contains("39 of its 40", Assert.Single(RecordingReader.Read("a.edf", EcgWriter.Edf("EDF", [("ECG", Ecg.Samples)], Seconds).AsMemory(..^3)).Warnings));
        Assert.Contains("20 s of the header's 40 s", Assert.Single(RecordingReader.Read(_folder.Write("r.hea", "r 1 250 10000\nr.dat 16 100 16 0 0 0 0 II")).Warnings));
    }

    [Theory]
    [InlineData(8)]
    [InlineData(16)]
    [InlineData(24)]
    [InlineData(32)]
    [InlineData(61)]
    [InlineData(80)]
    [InlineData(160)]
    [InlineData(212)]
    [InlineData(310)]
    [InlineData(311)]
    public void Each_WFDB_format_gives_its_samples(int format)
    {
        var signal = _folder.Write("r.dat", EcgWriter.Pack(format, Digital));
        var header = _folder.Write("r.hea", $"# a comment\nr 1 250\nr.dat {format} 100/mV 12 0 0 0 0 MLII\n");

        var recording = RecordingReader.Read(header);

        EcgAssert.HasBeats(Ecg, recording, hasClock: false);
        Assert.Equal(Digital[..2500], recording.Strips[0].Samples.Select(sample => (int)Math.Round(100 * sample)));
        Assert.Equal(recording.Beats.ToArray(), RecordingReader.Read(signal).Beats.ToArray());
        Assert.Equal([header], RecordingReader.Find(_folder.Path));
    }

    [Fact]
    public void Frames_of_several_samples_with_a_skew_an_offset_and_missing_samples_are_read()
    {
        int[] late = [.. new int[6], .. Digital.Select((value, i) => i is >= 3000 and < 4000 ? short.MinValue : value)];
        _folder.Write("r.mat", [.. new byte[24], .. EcgWriter.Pack(16, [.. late.Chunk(2).SelectMany(pair => new[] { 7, pair[0], pair[1], 9 })])]);
        var header = _folder.Write("r.hea", "r 3 125 5000 23:59:50 01/03/2026\nr.mat 16+24 1 16 0 0 0 0 ABP\nr.mat 16x2:3+24 100(5)/mV 16 0 0 0 0 V\nr.mat 16+24 1 16 0 0 0 0 RESP");

        EcgAssert.HasBeats(Ecg, RecordingReader.Read(header), hasClock: true, gapSeconds: (12, 16));
    }

    [Fact]
    public void A_header_is_read_whatever_the_case_of_its_extension()
    {
        _folder.Write("r.dat", EcgWriter.Pack(16, Digital));

        EcgAssert.HasBeats(Ecg, RecordingReader.Read(_folder.Write("r.Hea", "r 1 250\nr.dat 16 100 16 0 0 0 0 II")), hasClock: false);
    }

    [Fact]
    public void Segments_follow_each_other()
    {
        _folder.Write("layout.hea", "layout 2 250 0\n~ 0 1 16 0 0 0 0 ABP\n~ 0 100 16 0 0 0 0 II");
        _folder.Write("a.hea", "a 1 250 3000\na.dat 80 100 8 0 0 0 0 II");
        _folder.Write("a.dat", EcgWriter.Pack(80, Digital[..3000]));
        _folder.Write("b.hea", "b 2 250 6000\nb.dat 16 1 16 0 0 0 0 ABP\nb.dat 16 1000 16 0 0 0 0 II");
        _folder.Write("b.dat", EcgWriter.Pack(16, [.. Digital[4000..].SelectMany(value => new[] { 90, 10 * value })]));

        EcgAssert.HasBeats(Ecg, RecordingReader.Read(_folder.Write("r.hea", "r/4 2 250 10000\nlayout 0\na 3000\n~ 1000\nb 6000")), hasClock: false, gapSeconds: (12, 16));
    }

    [Fact]
    public void Annotations_are_read_unless_the_ECG_is_asked_for()
    {
        const string Header = "r 1 250\nr.dat 16 100 16 0 0 0 0 II";
        var samples = EcgWriter.Pack(16, Digital);
        var header = _folder.Write("r.hea", Header);
        var annotations = _folder.Write("r.atr", [.. Enumerable.Repeat(BinaryFiles.Word(1, 200), 9).SelectMany(word => word), 0, 0]);
        EcgAssert.Refused("'r.dat', which is not beside it", () => RecordingReader.Read(header, new() { Ecg = true }));
        _folder.Write("r.dat", samples);

        Assert.Equal("WFDB annotations", RecordingReader.Read(header).Format);
        EcgAssert.HasBeats(Ecg, RecordingReader.Read(header, new() { Ecg = true }), hasClock: false);
        EcgAssert.HasBeats(Ecg, RecordingReader.Read(annotations, new() { Channel = "II" }), hasClock: false);
        EcgAssert.HasBeats(Ecg, RecordingReader.Read("r.dat", samples, new() { WfdbHeader = Header }), hasClock: false);
    }

    [Fact]
    public void Memory_grows_with_the_beats_and_not_with_the_samples()
    {
        var path = _folder.Write("r.hea", "r 1 250\nr.dat 16 100 16 0 0 0 0 II");
        var minute = EcgWriter.Pack(16, Digital);
        var copies = Effort.Choose(quick: 400, thorough: 4400);
        using (var file = File.Create(Path.ChangeExtension(path, "dat")))
        {
            Enumerable.Range(0, copies).ToList().ForEach(_ => file.Write(minute));
        }

        var before = GC.GetAllocatedBytesForCurrentThread();
        var beats = RecordingReader.Read(path).Beats.Length;

        Assert.Equal((copies * Ecg.Beats.Length) - 1, beats);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1_000_000 + (160L * beats));
    }
}
