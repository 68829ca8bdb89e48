using static System.FormattableString;

namespace HrvStream.MfEngine;

/// <summary>
/// Corrected p-leader analysis of a whole signal or field in one call. Data that is too short or flat gives a status and a reason;
/// only wrong options throw <see cref="ArgumentException"/>. <see cref="WaveletCoefficients"/> offers the same step by step.
/// </summary>
public static class Multifractal
{
    /// <summary>The log-cumulants of a signal, with their intervals.</summary>
    /// <param name="signal">Evenly spaced samples. NaN is missing.</param>
    /// <param name="options">How to analyse.</param>
    /// <param name="firstIndex">The grid index of the first sample, which places the dyadic cubes.</param>
    public static Analysis Analyze(ReadOnlySpan<double> signal, AnalysisOptions options, long firstIndex = 0)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        Limits.CheckIndex(firstIndex);

        // The size of the samples is known only after the transform. In the rare case that it is extreme, slower arithmetic takes over.
        return TryAnalyze(signal, options, firstIndex, sampleSize: 1) ?? TryAnalyze(signal, options, firstIndex, double.MaxValue)!;
    }

    /// <summary>The log-cumulants of a field, with intervals from bands of its rows.</summary>
    /// <param name="field">Samples by row and column. NaN is missing.</param>
    /// <param name="options">How to analyse.</param>
    public static Analysis Analyze(double[,] field, AnalysisOptions options) => AnalyzeField(field, options, out _, out _);

    /// <summary>The log-cumulants of a signal, with its spectra, logscale diagrams and regularity.</summary>
    /// <param name="signal">Evenly spaced samples. NaN is missing.</param>
    /// <param name="options">How to analyse.</param>
    /// <param name="q">The orders of the spectra; by default from −5 to 5.</param>
    /// <param name="firstIndex">The grid index of the first sample, which places the dyadic cubes.</param>
    public static SpectrumAnalysis AnalyzeSpectrum(ReadOnlySpan<double> signal, AnalysisOptions options, IReadOnlyList<double>? q = null, long firstIndex = 0)
    {
        Limits.CheckQ(q ?? [0]);
        var analysis = Analyze(signal, options, firstIndex);
        if (analysis.Status != AnalysisStatus.Ok)
        {
            return new SpectrumAnalysis { Analysis = analysis };
        }

        var coefficients = WaveletCoefficients.Transform(signal, options.VanishingMoments, firstIndex).Integrate(options.Integration);
        return WithSpectra(analysis, coefficients, options.P.Select(p => coefficients.Leaders(p, options.Blocks)), options, q);
    }

    /// <summary>The log-cumulants of a field, with its spectra, logscale diagrams and regularity.</summary>
    /// <param name="field">Samples by row and column. NaN is missing.</param>
    /// <param name="options">How to analyse.</param>
    /// <param name="q">The orders of the spectra; by default from −5 to 5.</param>
    public static SpectrumAnalysis AnalyzeSpectrum(double[,] field, AnalysisOptions options, IReadOnlyList<double>? q = null)
    {
        Limits.CheckQ(q ?? [0]);
        var analysis = AnalyzeField(field, options, out var coefficients, out var leaders);
        return analysis.Status == AnalysisStatus.Ok ? WithSpectra(analysis, coefficients, leaders, options, q) : new SpectrumAnalysis { Analysis = analysis };
    }

    private static Analysis? TryAnalyze(ReadOnlySpan<double> signal, AnalysisOptions options, long firstIndex, double sampleSize)
    {
        using var scope = Scratch.Current.Open();
        var pyramid = new Pyramid(options, options.Scales, signal.Length, sampleSize, Scratch.Current);
        pyramid.Push(firstIndex, signal);
        return WindowAnalysis.Run(pyramid, firstIndex, firstIndex + signal.Length, options.Scales, options.Blocks, options.Weighted);
    }

    private static Analysis AnalyzeField(double[,] field, AnalysisOptions options, out WaveletCoefficients coefficients, out List<MultiscaleQuantity> leaders)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        coefficients = WaveletCoefficients.Transform(field, options.VanishingMoments).Integrate(options.Integration);
        leaders = [];
        var (scales, samples) = (options.Scales, 0L);
        foreach (var sample in FieldTransform.Flatten(field))
        {
            samples += double.IsFinite(sample) ? 1 : 0;
        }

        if (LeaderBuilder.Count(coefficients, scales.Last) is < Limits.MinLeaders and var count)
        {
            var coarsest = scales.Last - 1;
            while (coarsest > 0 && LeaderBuilder.Count(coefficients, coarsest) < Limits.MinLeaders)
            {
                coarsest--;
            }

            // Two leaders a side take four cubes.
            var side = FieldTransform.Side(FilterBank.Of(options.VanishingMoments), scales.Last, 4);
            return Shortfall.Insufficient(scales, samples, count, coarsest, Invariant($"{side} × {side} samples"));
        }

        var estimates = new List<Estimate>();
        foreach (var p in options.P)
        {
            leaders.Add(coefficients.Leaders(p, options.Blocks));
            if (leaders[^1].TryEstimate(scales, options.Weighted) is not { } estimate)
            {
                return Shortfall.Flat(scales, samples);
            }

            estimates.Add(estimate);
        }

        return new Analysis { Status = AnalysisStatus.Ok, Scales = scales, SampleCount = samples, Estimates = estimates };
    }

    private static SpectrumAnalysis WithSpectra(
        Analysis analysis, WaveletCoefficients coefficients, IEnumerable<MultiscaleQuantity> leaders, AnalysisOptions options, IReadOnlyList<double>? q)
    {
        Spectrum[] spectra = [.. leaders.Select(quantity => quantity.Spectrum(options.Scales, q, options.Weighted))];
        var scaling = coefficients.Scaling(options.Scales, options.Weighted);
        double[] grid = [0.25, 0.5, 1, 1.5, 2, 3, 4, 5, 6, 8, 10];
        return new SpectrumAnalysis
        {
            Analysis = analysis,
            HMin = scaling.HMin,
            P0 = scaling.P0,
            EtaP = grid,
            Eta = Array.ConvertAll(grid, scaling.Eta),
            Spectra = spectra,
        };
    }
}
