using System.Globalization;
using System.Text.Json;
using HrvStream.Preprocess;
using static HrvStream.Pipeline.Tests.Feeds;

namespace HrvStream.Pipeline.Tests;

public class MonitorTests
{
    private static readonly Beat[] Hour = Beats(SyntheticBeats.Intervals(4500));

    [Fact]
    public void The_reference_intervals_give_the_reference_results()
    {
        var beats = Beats(File.ReadLines(TestData.Reference("rr.txt")).Select(line => double.Parse(line, CultureInfo.InvariantCulture)), 0);
        var reference = JsonElement.Parse(File.ReadAllText(TestData.Reference("rr.expected.json")));
        var options = new HrvOptions { Cleaning = { Enabled = false } };
        var record = new HrvRecord("rr", beats, options);
        AssertMatches(reference.GetProperty("whole"), record.Analyze(), record.AnalyzeSpectrum());

        var results = Monitor(beats, options);
        foreach (var window in reference.GetProperty("windows").EnumerateArray())
        {
            var (name, end) = (window.GetProperty("window").GetString(), window.GetProperty("endSeconds").GetInt64());
            var result = results.Single(result => result.Window == name && result.End.ToUnixTimeSeconds() == end);
            AssertMatches(window.GetProperty("expected"), result, record.AnalyzeSpectrum(name == "5m" ? 0 : 1, BeatTime.FromDate(result.End)));
        }

        static void AssertMatches(JsonElement expected, HrvResult result, MfEngine.SpectrumAnalysis spectrum)
        {
            var estimate = result.Estimates[0];
            foreach (var (name, value) in new[] { ("eta", estimate.Eta.Value), ("c1", estimate.C1), ("c1Uncorrected", estimate.C1Uncorrected), ("c2", estimate.C2), ("c3", estimate.C3), ("c4", estimate.C4) })
            {
                Assert.Equal(expected.GetProperty(name).GetDouble(), value, 1e-5);
            }

            var counts = expected.GetProperty("n").Deserialize<int[]>();
            Assert.Equal(counts, spectrum.Spectra[0].Logscale.N.Skip(2).Take(counts.Length));
        }
    }

    [Fact]
    public void Windows_end_at_every_mark_and_warm_up_before_they_are_ok()
    {
        var results = Monitor(Hour).Where(result => result.Window == "5m").ToList();
        Assert.Equal(Enumerable.Range(1, results.Count).Select(i => SyntheticBeats.Origin + (10_000L * i)), results.Select(result => result.End.ToUnixTimeMilliseconds()));
        Assert.All(results[..21], result => Assert.True(result is { Status: ResultStatus.Insufficient, C1: null, Reason: not null }));
        Assert.All(results[21..], result => Assert.True(result is { Status: ResultStatus.Ok, C1: not null, Reason: null }));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Replaying_the_lead_in_gives_the_results_of_an_unbroken_run(int seed)
    {
        var intervals = SyntheticBeats.Intervals(8000, seed);
        intervals[4000 + (100 * seed)] = 25_000;
        var beats = Beats(intervals);
        var first = 2000 + (37 * seed);
        var from = BeatTime.ToDate(beats[first + MonitorPlan.LeadInBeats].Time);
        var expected = Monitor(beats).Where(result => result.Start >= from).ToList();
        var replayed = Monitor(beats.AsSpan(first)).Where(result => result.Start >= from).ToList();
        Assert.True(expected.Count > 500);
        Assert.Equal(expected.Count, replayed.Count);
        Assert.All(expected.Zip(replayed), pair => AssertClose(pair.First, pair.Second, 1e-8));
    }

    [Fact]
    public void A_constant_rhythm_is_flat()
    {
        var beats = Beats(Enumerable.Repeat(800.0, 3000));
        Assert.All(Monitor(beats).TakeLast(10), result => Assert.True(result is { Status: ResultStatus.Flat, C1: null, Reason: not null }));
        Assert.Equal(ResultStatus.Flat, new HrvRecord("s", beats, new HrvOptions()).Analyze().Status);
    }

    [Fact]
    public void A_year_without_beats_gives_only_the_windows_that_have_samples()
    {
        const long Year = 365 * 86_400_000L;
        Beat[] beats = [.. Hour, .. Beats(SyntheticBeats.Intervals(4500), SyntheticBeats.Origin + Year)];
        var results = Monitor(beats);
        Assert.InRange(results.Count, 2 * 2 * 350, (2 * 2 * 365) + 30 + 180);
        Assert.All(results, result => Assert.True(result.Quality.Coverage > 0));
        Assert.Equal(Monitor(beats.AsSpan(Hour.Length))[^1].C1.Value, results[^1].C1.Value, 1e-9);
        Assert.Equal(ResultStatus.Ok, new HrvRecord("s", beats, new HrvOptions()).Analyze().Status);
    }

    [Fact]
    public void Over_five_percent_of_corrected_beats_is_noisy_with_numbers()
    {
        var intervals = SyntheticBeats.Intervals(1000);
        for (var i = 10; i < 990; i += 20)
        {
            (intervals[i], intervals[i + 1]) = (intervals[i] - 300, intervals[i + 1] + 300);
        }

        Assert.True(Monitor(Beats(intervals)).Last(result => result.Window == "5m") is { Status: ResultStatus.Noisy, C1: not null, Quality.Corrected: > 0.05 });
    }

    [Fact]
    public void A_rhythm_like_atrial_fibrillation_is_never_ok()
    {
        var random = new Random(5);
        var beats = Beats(Enumerable.Range(0, 5000).Select(_ => Math.Round(450 + (500 * random.NextDouble()))));
        Assert.DoesNotContain(Monitor(beats).Append(new HrvRecord("s", beats, new HrvOptions()).Analyze()), result => result.Status == ResultStatus.Ok);
    }

    [Fact]
    public void A_stream_pattern_picks_the_cleaning_profile()
    {
        var plan = new MonitorPlan(new() { Cleaning = { Overrides = { new() { Streams = "nicu-*, cot-?", Profile = CleaningProfile.Newborn } } } });
        Assert.Equal(
            [CleaningProfile.Newborn, CleaningProfile.Newborn, CleaningProfile.Adult, CleaningProfile.Adult],
            new[] { "nicu-12", "cot-1", "cot-12", "bed-1" }.Select(stream => plan.CleaningFor(stream).Profile));
    }

    [Fact]
    public void Rounded_json_stays_within_its_last_decimal()
    {
        var buffer = new MemoryStream();
        foreach (var result in Monitor(Hour))
        {
            buffer.SetLength(0);
            using (var writer = new Utf8JsonWriter(buffer))
            {
                ResultJson.Write(writer, result);
            }

            JsonAssert.Close(result.ToJson(), System.Text.Encoding.UTF8.GetString(buffer.ToArray()), 0.51e-8);
        }
    }
}
