namespace HrvStream.Preprocess.Tests;

public class BeatCleanerTests
{
    [Fact]
    public void Gives_back_every_beat_unmoved_within_the_look_ahead_and_can_be_used_again()
    {
        var cleaner = new BeatCleaner(new CleaningOptions());
        var output = new LabelledBeat[BeatCleaner.LookAhead + 1];
        for (var count = 0; count < 40; count++)
        {
            var beats = Stages.Beats(Series.Noise(count, count, spread: 150));
            var labelled = new List<LabelledBeat>();
            for (var i = 0; i < count; i++)
            {
                labelled.AddRange(output.AsSpan(0, cleaner.Push(beats[i], output)));
                Assert.InRange(i + 1 - labelled.Count, 0, BeatCleaner.LookAhead);
            }

            labelled.AddRange(output.AsSpan(0, cleaner.Flush(output)));
            Assert.Equal(beats, labelled.Select(beat => new Beat(beat.Time, beat.Rr)));
            Assert.Equal(Stages.Clean(beats), labelled);
        }
    }

    [Fact]
    public void Without_cleaning_only_gaps_are_marked() =>
        Assert.Equal(
            [BeatLabel.Normal, BeatLabel.Normal, BeatLabel.Gap],
            Stages.Clean(Stages.Beats([50, 10_000, 10_001]), new CleaningOptions { Enabled = false }).Select(beat => beat.Label));

    [Fact]
    public void An_unknown_profile_is_refused() =>
        Assert.Throws<ArgumentException>(() => new BeatCleaner(new CleaningOptions { Profile = (CleaningProfile)9 }));

    [Fact]
    public void Memory_is_bounded_in_wild_rhythms()
    {
        var random = new Random(1);
        var intervals = Enumerable.Range(0, 400)
            .SelectMany(seed => Series.Noise(seed, random.Next(1, 200), 1, 0.3 * Math.Pow(random.NextDouble(), 2)).Select(shape => shape * (330 + (seed * 277 % 900))))
            .Select(rr => random.Next(50) == 0 ? rr * random.Next(2, 20) : rr);
        AssertBoundedMemory(Stages.Beats(intervals));
    }

    internal static void AssertBoundedMemory(Beat[] beats)
    {
        const int Compared = 100;
        var whole = Stages.Clean(beats);
        var random = new Random(2);
        for (var trial = 0; trial < 1000; trial++)
        {
            var start = random.Next(beats.Length - BeatCleaner.Memory - Compared);

            // From the label that comes out as the cleaner sees its Memory-th beat.
            const int First = BeatCleaner.Memory - BeatCleaner.LookAhead - 1;
            var late = Stages.Clean(beats.AsSpan(start, BeatCleaner.Memory + Compared));
            Assert.True(late.AsSpan(First, Compared).SequenceEqual(whole.AsSpan(start + First, Compared)), $"Starting at beat {start} changed a label.");
        }
    }
}
