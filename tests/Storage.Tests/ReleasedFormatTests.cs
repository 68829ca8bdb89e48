using HrvStream.Preprocess;
using HrvStream.Storage.Local;
using HrvStream.Storage.Sqlite;

namespace HrvStream.Storage.Tests;

/// <summary>
/// Stores that released versions wrote, which every later one must open whole. Never rewrite one.
/// Each was killed while running, with synthetic beats in both its chunks and its journal, a raised alert, and an absent subscriber to it.
/// </summary>
public class ReleasedFormatTests
{
    public static TheoryData<int> Formats => [.. Enumerable.Range(1, StoreFormat.Migrations.Count)];

    [Theory]
    [MemberData(nameof(Formats))]
    public async Task The_store_opens_whole(int format)
    {
        await using var service = new ServiceProcess(ReleasedData.Settings);
        Directory.CreateDirectory(service.StoreFolder);
        File.Copy(ReleasedData.SqliteStore(format), Path.Combine(service.StoreFolder, "hrvstream.db"));
        await service.RestartAsync();
        await ReleasedData.AssertCarriesOnAsync(service);
        service.Process.Kill();

        using var file = new StoreFile(service.StoreFolder);
        using var reader = new BeatReader(file);
        var timed = ReleasedData.Timed();
        Assert.Equal(timed, Stored("timed"));
        Assert.Equal(
            Enumerable.Range(0, 10).Select(ReleasedData.Rr).Select((rr, i) => new[] { rr, rr * 1000.0 / 1024, rr + 0.25, rr + (1 / 3.0) }[i % 4]),
            Stored("numbered").Select(beat => beat.Rr));

        if (format >= 2)
        {
            // The middle of "filled" came late, and its last message was a reset. The 40th beat of "ecg" has another shape.
            Assert.Equal(timed[..1000].Select((beat, i) => beat with { Marks = i == 900 ? BeatMarks.Restart : BeatMarks.None }), Stored("filled"));
            Assert.Equal(Enumerable.Range(2, 67).Select(beat => beat is 40 or 41 ? BeatLabel.Ectopic : (BeatLabel?)null), Stored("ecg").Select(beat => beat.Annotation));
        }

        IEnumerable<Beat> Stored(string stream) => reader.Read(stream, 0, long.MaxValue, 0).SelectMany(beats => beats);
    }
}
