using HrvStream.MfEngine;

namespace HrvStream.Study;

/// <summary>What one estimator gave over all runs, and the paper's measures of it.</summary>
internal sealed class Sample
{
    /// <summary>The first scale of the fit of η(p) that corrects the logscale diagrams: the product's default.</summary>
    private static readonly int DiagramFirstScale = new AnalysisOptions().Scales.First;

    private readonly List<(LogscaleDiagram Diagram, Estimate[] ByFirstScale)> runs = [];

    public int Coarsest => runs.Min(run => run.ByFirstScale.Length) + 1;

    public void Add(MultiscaleQuantity quantity, int coarsest) => runs.Add((
        quantity.Logscale(new ScaleRange(DiagramFirstScale, coarsest)),
        [.. Enumerable.Range(1, coarsest - 1).Select(first => quantity.Estimate(new ScaleRange(first, coarsest)))]));

    /// <summary>The mean over runs of the summed squared <see cref="Departures"/>.</summary>
    public double SquaredError(double c1, bool corrected) => Departures(c1, corrected).Average(run => run.Sum(x => x * x));

    /// <summary>The mean over runs of <see cref="Departures"/>: the bias at each scale.</summary>
    public double[] MeanDepartures(double c1, bool corrected)
    {
        double[][] departures = Departures(c1, corrected);
        return [.. departures[0].Select((_, j) => departures.Average(run => run[j]))];
    }

    /// <summary>The least root mean squared error over all first scales of the fit, and the scale that gives it.</summary>
    public (double Rmse, int FirstScale) Best(Func<Estimate, double> estimator, double truth) => Enumerable.Range(1, Coarsest - 1)
        .Min(first => (Math.Sqrt(runs.Average(run => Math.Pow(estimator(run.ByFirstScale[first - 1]) - truth, 2))), first));

    /// <summary>For each run, how far C1(j) is from the line of slope c1 that meets it at the coarsest scale; j = 1 first.</summary>
    private double[][] Departures(double c1, bool corrected)
    {
        int coarsest = Coarsest;
        return [.. runs.Select(run => corrected ? run.Diagram.C1 : run.Diagram.C1Uncorrected)
            .Select(c => Enumerable.Range(1, coarsest).Select(j => c[j - 1] - c[coarsest - 1] - (c1 * Math.Log(2) * (j - coarsest))).ToArray())];
    }
}
