using HrvStream.Ingest;
using HrvStream.MfEngine;

namespace HrvStream.Preprocess.Tests;

public class RecordingTests
{
    [Fact]
    public void Finds_annotated_premature_beats_from_intervals_alone()
    {
        var score = DetectionScore.Total(Directory.GetFiles(TestData.Recording("mitdb"), "*.atr").Select(DetectionScore.Of));

        Assert.InRange(score.Sensitivity, 0.9, 1);
        Assert.InRange(score.Specificity, 0.997, 1);
    }

    [Fact]
    public void Keeps_the_labels_of_annotated_records()
    {
        var pairs = Read("mitdb").SelectMany(beats => beats.ToArray().Zip(Stages.Clean(beats.Span), (read, cleaned) => (read.Annotation, cleaned.Label)))
            .ToLookup(pair => pair.Annotation == BeatLabel.Normal);

        Assert.NotEmpty(pairs[false]);
        Assert.All(pairs[false], pair => Assert.Equal(pair.Annotation, pair.Label));
        Assert.InRange(pairs[true].Average(pair => pair.Label == BeatLabel.Normal ? 1.0 : 0), 0.997, 1);
    }

    [Fact]
    public void Injected_faults_barely_move_the_estimates()
    {
        var study = InjectionStudy.Run(Read("nsr"), new CleaningOptions());

        Assert.InRange(study.HalfHours, 20, int.MaxValue);
        Assert.InRange(study.C1, 0, 0.01);
        Assert.InRange(study.C2, 0, 0.005);
    }

    [Fact]
    public void The_correction_makes_c1_agree_across_p_on_the_papers_record()
    {
        var beats = RecordingReader.Read(TestData.Recording("nsr/nsr046.txt")).Beats;

        var estimates = Stages.Analyze(Stages.Clean(beats.Span), new AnalysisOptions()).Estimates;

        Assert.All(estimates, estimate => Assert.Equal(0.34, estimate.C1, 0.02));
        Assert.InRange(estimates.Max(e => e.C1) - estimates.Min(e => e.C1), 0, 0.02);
        Assert.InRange(estimates.Max(e => e.C1Uncorrected) - estimates.Min(e => e.C1Uncorrected), 0.9, 2);
    }

    [Theory]
    [InlineData("nsr")]
    [InlineData("chf")]
    [InlineData("healthy")]
    public void No_sample_is_far_outside_the_normal_intervals_around_it(string folder)
    {
        foreach (var beats in Read(folder))
        {
            var labelled = Stages.Clean(beats.Span);
            var normal = Array.FindAll(labelled, beat => beat.Label == BeatLabel.Normal);
            var next = 1;
            foreach (var (index, value) in Stages.Resample(labelled))
            {
                while (normal[next].Time < index * BeatTime.TicksPerSample)
                {
                    next++;
                }

                var (before, after) = (normal[next - 1].Rr, normal[next].Rr);
                if (!(value > 0.85 * Math.Min(before, after) && value < 1.15 * Math.Max(before, after)))
                {
                    Assert.Fail($"Sample {index} is {value} between intervals of {before} and {after}.");
                }
            }
        }
    }

    [Theory]
    [InlineData("chf/chf221.txt")]
    [InlineData("chf/chf215.txt")]
    [InlineData("nsr/nsr025.txt")]
    public void Memory_is_bounded(string file) =>
        BeatCleanerTests.AssertBoundedMemory(RecordingReader.Read(TestData.Recording(file)).Beats.ToArray());

    private static IEnumerable<ReadOnlyMemory<Beat>> Read(string folder) =>
        RecordingReader.Find(TestData.Recording(folder)).Select(path => RecordingReader.Read(path).Beats);
}
