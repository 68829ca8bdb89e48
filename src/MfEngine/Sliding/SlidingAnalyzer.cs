using static System.FormattableString;

namespace HrvStream.MfEngine;

/// <summary>
/// Analyses windows over the latest samples of a stream. Each result equals <see cref="Multifractal"/>'s for the window's samples alone,
/// however the stream was cut into runs and however long it has run. One thread at a time may use an instance.
/// </summary>
public sealed class SlidingAnalyzer
{
    private readonly SlidingWindow[] windows;
    private readonly bool weighted;
    private readonly Pyramid pyramid;
    private long lastEnd;

    /// <summary>Makes an analyser for one stream.</summary>
    /// <param name="options">How to analyse. Scales and blocks come from each window instead.</param>
    /// <param name="windows">The windows, which share one transform.</param>
    /// <exception cref="ArgumentException">An option is out of range, or a window is too short for its scales.</exception>
    public SlidingAnalyzer(AnalysisOptions options, IReadOnlyList<SlidingWindow> windows)
    {
        ArgumentNullException.ThrowIfNull(options);
        ArgumentNullException.ThrowIfNull(windows);
        options.Validate();
        if (windows.Count == 0)
        {
            throw new ArgumentException("No window was given: give at least one.");
        }

        this.windows = [.. windows];
        int first = int.MaxValue, last = 0, longest = 0;
        foreach (var window in this.windows)
        {
            Validate(window, FilterBank.Of(options.VanishingMoments));
            (first, last, longest) = (Math.Min(first, window.Scales.First), Math.Max(last, window.Scales.Last), Math.Max(longest, window.Length));
        }

        weighted = options.Weighted;
        pyramid = new Pyramid(options, new ScaleRange(first, last), longest);

        // A thread's scratch space is made once. Making it here keeps even the first push free of allocation.
        _ = Scratch.Current;
    }

    /// <summary>Adds a run of samples, of any length. It allocates nothing.</summary>
    /// <param name="firstIndex">The grid index of the first of them. Samples that are skipped are missing.</param>
    /// <param name="samples">The samples. NaN is missing.</param>
    /// <exception cref="ArgumentException">The run starts before the end of the previous one.</exception>
    public void Push(long firstIndex, ReadOnlySpan<double> samples)
    {
        if (samples.IsEmpty)
        {
            return;
        }

        Limits.CheckIndex(firstIndex);
        if (firstIndex < pyramid.End)
        {
            throw new ArgumentException(Invariant($"Samples must come in order: this run starts at index {firstIndex}, but {pyramid.End - 1} has been pushed."));
        }

        pyramid.Push(firstIndex, samples);
    }

    /// <summary>Adds to the <see cref="AnalysisOptions.Bridges"/>. Call it before analysing a window that holds any of the samples.</summary>
    /// <param name="bridge">Samples that were drawn across several lost beats. They need not have been pushed yet.</param>
    public void MarkBridge(SampleRange bridge) => pyramid.MarkBridge(bridge);

    /// <summary>Analyses the samples [end − length, end). It allocates only its result.</summary>
    /// <param name="window">The window's place in the list given to the constructor.</param>
    /// <param name="end">One past the window's last index: after every sample pushed so far, by any distance.</param>
    /// <exception cref="ArgumentException">A sample at or after <paramref name="end"/> has been pushed.</exception>
    public Analysis Analyze(int window, long end)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(window);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(window, windows.Length);
        Limits.CheckIndex(end);
        if (end < pyramid.End)
        {
            throw new ArgumentException(Invariant($"A window cannot end at index {end}, since {pyramid.End - 1} has been pushed: analyse it before pushing later samples."));
        }

        // Windows that end together are analysed one after the other.
        if (end != lastEnd)
        {
            pyramid.Prefetch();
            lastEnd = end;
        }

        var (length, scales, blocks) = windows[window];
        return WindowAnalysis.Run(pyramid, end - length, end, scales, blocks, weighted) ?? Shortfall.OutOfRange(scales, pyramid.SampleCount(end - length, end));
    }

    private static void Validate(SlidingWindow window, FilterBank bank)
    {
        window.Scales.Validate();
        Limits.CheckBlocks(window.Blocks);
        var needed = Shortfall.SamplesNeeded(bank, window.Scales.Last, 0);
        if (window.Length < needed)
        {
            var alternative = Shortfall.Alternative(window.Scales, Shortfall.CoarsestWithin(bank, 0, window.Length));
            throw new ArgumentException(Invariant($"A window of {window.Length} samples is too short for scales {window.Scales}, which take {needed}{alternative}."));
        }
    }
}
