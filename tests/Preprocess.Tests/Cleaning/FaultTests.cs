using static HrvStream.Preprocess.BeatLabel;

namespace HrvStream.Preprocess.Tests;

public class FaultTests
{
    private static readonly double[] Steady = Series.Sinus(150);

    [Theory]
    [InlineData(new double[] { 560, 1040 }, new[] { Ectopic, Ectopic })]
    [InlineData(new double[] { 660, 940 }, new[] { Ectopic, Ectopic })]
    [InlineData(new double[] { 540, 830 }, new[] { Ectopic, Ectopic })]
    [InlineData(new double[] { 520, 500, 1250 }, new[] { Ectopic, Ectopic, Ectopic })]
    [InlineData(new double[] { 500, 450, 460, 450, 1100 }, new[] { Ectopic, Ectopic, Ectopic, Ectopic, Ectopic })]
    [InlineData(new double[] { 1600 }, new[] { Missed })]
    [InlineData(new double[] { 1600, 1600 }, new[] { Missed, Missed })]
    [InlineData(new double[] { 1600, 800, 2400 }, new[] { Missed, Normal, Missed })]
    [InlineData(new double[] { 10_000 }, new[] { Missed })]
    [InlineData(new double[] { 400, 400 }, new[] { Extra, Extra })]
    [InlineData(new double[] { 80, 720 }, new[] { Extra, Extra })]
    [InlineData(new double[] { 720, 80 }, new[] { Extra, Extra })]
    [InlineData(new double[] { 1030, 570 }, new[] { Artifact, Artifact })]
    [InlineData(new double[] { 1220 }, new[] { Artifact })]
    [InlineData(new double[] { 10_001, 800, 3e10 }, new[] { Gap, Normal, Gap })]
    public void Each_fault_gets_its_label_and_spares_its_neighbours(double[] fault, BeatLabel[] expected)
    {
        var normal = new BeatLabel[Steady.Length];
        Assert.Equal([.. normal, .. expected, .. normal], Series.Labels([.. Steady, .. fault, .. Steady]));
    }

    [Theory]
    [InlineData(new[] { 0.6, 1.4 })]
    [InlineData(new[] { 2 / 3.0, 4 / 3.0 })]
    [InlineData(new[] { 0.9, 1.1 })]
    [InlineData(new[] { 0.65, 1.05 })]
    [InlineData(new[] { 0.65, 1.35, 1 })]
    [InlineData(new[] { 0.8, 1.2, 1 })]
    [InlineData(new[] { 0.7, 1.3, 1, 1 })]
    [InlineData(new[] { 0.6, 0.6, 1.6, 1 })]
    public void Holds_up_when_ectopy_never_stops(double[] pattern)
    {
        var labels = Series.Labels(Series.Sinus(1200, depth: 0.02).Select((rr, i) => rr * pattern[i % pattern.Length]));

        var wrong = labels.Where((label, i) => label != (pattern[i % pattern.Length] == 1 ? Normal : Ectopic));
        Assert.InRange(wrong.Count(), 0, 24);
    }

    [Fact]
    public void Frequent_missed_beats_do_not_take_normal_ones_with_them()
    {
        var random = new Random(1);
        var intervals = Series.Sinus(3000).Select(rr => random.Next(10) == 0 ? 2 * rr : rr).ToArray();

        var wrong = Series.Labels(intervals).Where((label, i) => label != (intervals[i] > 1200 ? Missed : Normal));
        Assert.InRange(wrong.Count(), 0, 30);
    }

    [Fact]
    public void Finds_faults_among_the_first_and_last_beats() =>
        Assert.Equal(
            [Missed, Normal, Ectopic, Ectopic, .. new BeatLabel[Steady.Length], Missed],
            Series.Labels([1600, 800, 550, 1050, .. Steady, 1600]));

    [Fact]
    public void An_annotation_stands_except_for_detection_faults()
    {
        double[] middle = [800, 800, 560, 1040, 800, 800, 800, 1600, 800, 800, 800, 400, 400, 800, 800, 800, 250];
        var beats = Stages.Beats([.. Steady, .. middle, .. Steady]).Select(beat => beat with { Annotation = Normal }).ToArray();
        beats[Steady.Length] = beats[Steady.Length] with { Annotation = Ectopic };

        var labels = Stages.Clean(beats).Select(beat => beat.Label).Where(label => label != Normal);

        Assert.Equal([Ectopic, Missed, Extra, Extra, Artifact], labels);
        Assert.All(Stages.Clean(beats, new CleaningOptions { Enabled = false }), beat => Assert.Equal(Normal, beat.Label));
    }
}
