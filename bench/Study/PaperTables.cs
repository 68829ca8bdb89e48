using HrvStream.MfEngine;
using static HrvStream.Study.Markdown;

namespace HrvStream.Study;

/// <summary>The paper's three tables, each of our figures followed by the published one in brackets.</summary>
internal static class PaperTables
{
    public static void Print(Case[] cases)
    {
        ScalingGain(
            "Table I. Departure of C1(j) from true scaling: log10 of the squared error without the correction over that with it.",
            cases,
            (sample, c1, corrected) => sample.SquaredError(c1, corrected));
        ScalingGain(
            "Table I again, with the diagrams averaged over the runs before the error is squared.",
            cases,
            (sample, c1, corrected) => sample.MeanDepartures(c1, corrected).Sum(x => x * x));

        double[] some = [0.5, 2, 5];
        Table(
            "Table II. Best rmse of c1: log10 of that without the correction over that with it; then the best first scale j1, without / with.",
            ["process", "p0", .. some.Select(p => $"p = {p}"), .. some.Select(p => $"j1, p = {p}")],
            cases.Select(c => RmseGain(c, some)));

        Case[] walks = [.. cases.Where(c => c.Subject.Key == "mrw")];
        Table(
            "Table III. MRW: log10 of the best rmse, corrected, and the first scale j1 that gives it. Lower is better.",
            ["", "p0", "p = 0.5", "p = 2", "p = 5", "p = ∞", "coefficients"],
            [
                .. walks.Select(c => LogRmse(c, 1, estimate => estimate.C1, c.Theory.C1)),
                .. walks.Select(c => LogRmse(c, 2, estimate => estimate.C2, c.Theory.C2)),
                .. walks.Select(c => LogRmse(c, 3, estimate => estimate.C3, c.Theory.C3)),
            ]);
    }

    private static void ScalingGain(string title, Case[] cases, Func<Sample, double, bool, double> error)
    {
        double[] exponents = [0.5, 1, 2, 5];
        Table(title, ["process", "p0", .. exponents.Select(p => $"p = {p}")], cases.Select(Cells));

        string[] Cells(Case c) =>
        [
            c.Subject.Name,
            Plain(c.P0),
            .. exponents.Select(p => Math.Log10(error(c.Leaders[p], c.Theory.C1, false) / error(c.Leaders[p], c.Theory.C1, true)))
                .Zip(Published.ScalingGain[c.Subject.Key][Row(c)], Beside),
        ];
    }

    private static string[] RmseGain(Case c, double[] exponents)
    {
        List<string> gains = [], scales = [];
        foreach (var (p, paper) in exponents.Zip(Published.RmseGain[c.Subject.Key][Row(c)]))
        {
            var without = c.Leaders[p].Best(estimate => estimate.C1Uncorrected, c.Theory.C1);
            var with = c.Leaders[p].Best(estimate => estimate.C1, c.Theory.C1);
            gains.Add(Beside(Math.Log10(without.Rmse / with.Rmse), paper.Gain));
            scales.Add($"{without.FirstScale}/{with.FirstScale} ({paper.Uncorrected}/{paper.Corrected})");
        }

        return [c.Subject.Name, Plain(c.P0), .. gains, .. scales];
    }

    private static string[] LogRmse(Case c, int order, Func<Estimate, double> estimator, double truth)
    {
        Sample[] samples = [c.Leaders[0.5], c.Leaders[2], c.Leaders[5], c.Leaders[double.PositiveInfinity], c.Magnitudes];
        var cells = samples.Select(sample => sample.Best(estimator, truth))
            .Zip(Published.LogRmse[order - 1][Row(c)], (best, paper) => $"{Beside(Math.Log10(best.Rmse), paper)} at {best.FirstScale}");
        return [$"c{order}", Plain(c.P0), .. cells];
    }

    private static int Row(Case c) => Array.IndexOf(c.Subject.CriticalIndices, c.P0);

    // A gain near zero gets the digits that show its sign.
    private static string Beside(double ours, double paper) => $"{Fixed(ours, Math.Abs(ours) < 0.005 ? 4 : 2)} ({Fixed(paper)})";
}
