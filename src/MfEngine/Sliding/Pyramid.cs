namespace HrvStream.MfEngine;

/// <summary>
/// The streaming transform, and the least that must be kept of the latest samples to analyse any window of them: the coefficient
/// magnitudes from a base scale up, the restricted leaders of that scale, which sum up all finer ones, each cell's activity,
/// and for a heart its local mean intervals.
/// A whole signal is one window of a pyramid as long as itself.
/// </summary>
internal sealed class Pyramid
{
    // Short runs wait until there are this many samples, since a pass has a fixed cost. Long runs are cut to stay in the cache.
    private const int Batch = 64;
    private const int Chunk = 6144;

    // The fine scales keep no state: each pass starts again from the last samples of the one before. A coarser base would repeat too many.
    private const int CoarsestBase = 4;

    // Live streams come in thousands, and have short windows. A long signal is better read in place than unpacked into a copy.
    private const int LongestPacked = 1 << 15;

    private readonly int history;
    private readonly int overlap;
    private readonly double integration;
    private readonly double[] array;
    private readonly Presence presence;
    private readonly Ring samples;
    private readonly Ring activity;
    private readonly Ring[] restricted;
    private readonly Ring[] coefficients;
    private readonly Ring[] approximations;

    // Only for the adjustment.
    private readonly Ring? localMeans;
    private readonly double sampleStep;

    private long start;
    private long transformed;
    private bool started;

    /// <summary>With a <paramref name="lender"/>, the pyramid lives only as long as that scratch space's open scope.</summary>
    public Pyramid(AnalysisOptions options, ScaleRange scales, int history, double sampleSize = 1, Scratch? lender = null)
    {
        Bank = FilterBank.Of(options.VanishingMoments);
        BaseScale = Math.Min(scales.First, CoarsestBase);
        Norms = new Norm[options.P.Count];
        for (var i = 0; i < Norms.Length; i++)
        {
            Norms[i] = Norm.For(options.P[i], options.Integration, sampleSize);
            UsesRoots |= Norms[i].UsesRoots;
        }

        this.history = history;
        integration = options.Integration;
        overlap = (int)Bank.Support(Math.Max(BaseScale, FlatCells.Scale)) - 1;
        presence = new Presence(history);

        var levels = scales.Last - BaseScale + 1;
        int Cubes(int j) => (history >> j) + 1;
        var meanCount = CalibratedRange.Covers(options) && scales.Last >= BeatSpacing.Scale ? Cubes(BeatSpacing.Scale) : 0;
        var isPacked = history <= LongestPacked;
        int SizeOf(int capacity) => isPacked ? PackedRing.Size(capacity) : capacity;

        // Each coarser scale has half as many cubes, and one to spare. Its approximations wait for the filter to fill.
        var filterState = overlap + Batch + (levels * (Bank.Taps + 1));
        var size = checked(filterState + SizeOf(meanCount) + SizeOf(Cubes(FlatCells.Scale)) + ((Norms.Length + 2) * SizeOf(Cubes(BaseScale))));

        // Pinned, since the collector would copy a stream's array twice as it ages, and leave holes of a sixth of its size around it.
        array = lender?.Rent(size) ?? GC.AllocateArray<double>(size + Series.Padding, pinned: isPacked);
        var used = 0;
        int Reserve(int length) => (used += length) - length;
        Ring ForFilter(int capacity) => new ExactRing(array, Reserve(capacity), capacity);
        Ring ForWindows(int capacity) => isPacked ? new PackedRing(array, Reserve(SizeOf(capacity)), capacity) : ForFilter(capacity);

        samples = ForFilter(overlap + Batch);
        sampleStep = options.HeartSampleStep ?? 0;
        (restricted, coefficients, approximations) = (new Ring[Norms.Length], new Ring[levels], new Ring[levels - 1]);
        for (var level = 0; level < levels - 1; level++)
        {
            approximations[level] = ForFilter(Bank.Taps - 1);
        }

        activity = ForWindows(Cubes(FlatCells.Scale));
        localMeans = meanCount > 0 ? ForWindows(meanCount) : null;
        for (var level = 0; level < levels; level++)
        {
            coefficients[level] = ForWindows(Cubes(BaseScale + level));
        }

        for (var i = 0; i < Norms.Length; i++)
        {
            restricted[i] = ForWindows(Cubes(BaseScale));
        }

        for (var i = 0; i < options.Bridges.Count; i++)
        {
            MarkBridge(options.Bridges[i]);
        }
    }

    public FilterBank Bank { get; }

    public Norm[] Norms { get; }

    public bool UsesRoots { get; }

    public int BaseScale { get; }

    /// <summary>Null until there has been one.</summary>
    public BridgeList? Bridges { get; private set; }

    /// <summary>One past the latest sample.</summary>
    public long End => started ? samples.End : long.MinValue;

    /// <summary>Adds a run that starts at or after <see cref="End"/>.</summary>
    public void Push(long first, ReadOnlySpan<double> run)
    {
        if (!started || first - samples.End >= history)
        {
            Restart(first);
        }
        else if (first > samples.End)
        {
            Skip((int)(first - samples.End));
        }

        Append(run);
    }

    /// <summary>Transforms the samples that are waiting. The readers below see only what has been transformed.</summary>
    public void Flush(Scratch scratch)
    {
        if (transformed < samples.End)
        {
            Transform(scratch, []);
        }
    }

    /// <inheritdoc cref="Cache"/>
    public void Prefetch() => Cache.Prefetch(array);

    public long SampleCount(long from, long to) => presence.Count(Math.Max(from, start), Math.Min(to, transformed));

    /// <summary>The magnitudes of scale j, or with <see cref="UsesRoots"/> their square roots: a square is much quicker to take than a root.</summary>
    public Series Coefficients(Scratch scratch, int j, long from, long to) =>
        coefficients[j - BaseScale].Read(scratch, Bank.FirstWithin(j, from), Bank.EndWithin(j, to));

    public Series Restricted(Scratch scratch, int norm, long from, long to) =>
        restricted[norm].Read(scratch, Bank.FirstWithin(BaseScale, from), Bank.EndWithin(BaseScale, to));

    public Series Activity(Scratch scratch, long from, long to) => activity.Read(scratch, (Bank.FirstWithin(1, from) + 3) >> 2, Bank.EndWithin(1, to) >> 2);

    /// <summary>The spacing of the beats, or null unless the signal is a heart's and its wavelet is calibrated.</summary>
    public BeatSpacing? Spacing(Scratch scratch, long from, long to)
    {
        if (localMeans is null)
        {
            return null;
        }

        // An approximation has a lower index than the coefficient that depends on the same samples.
        var lag = Bank.VanishingMoments - 1;
        var means = localMeans.Read(scratch, Bank.FirstWithin(BeatSpacing.Scale, from) - lag, Bank.EndWithin(BeatSpacing.Scale, to) - lag);
        return BeatSpacing.Of(means, sampleStep);
    }

    public void MarkBridge(SampleRange bridge)
    {
        Bridges ??= new BridgeList();
        if (started)
        {
            Bridges.ForgetUpTo(samples.End - history);
        }

        Bridges.Add(bridge);
    }

    private void Restart(long first)
    {
        (start, transformed, started) = (first, first, true);
        samples.Clear(first);
        activity.Clear(0);
        localMeans?.Clear(0);
        foreach (var rings in (ReadOnlySpan<Ring[]>)[restricted, coefficients, approximations])
        {
            foreach (var ring in rings)
            {
                ring.Clear(0);
            }
        }
    }

    private void Skip(int count)
    {
        Span<double> hole = stackalloc double[2 * Batch];
        hole.Fill(double.NaN);
        for (; count > 0; count -= hole.Length)
        {
            Append(hole[..Math.Min(count, hole.Length)]);
        }
    }

    private void Append(ReadOnlySpan<double> run)
    {
        while (samples.End - transformed + run.Length > Batch)
        {
            var length = Math.Min(run.Length, Chunk);
            Transform(Scratch.Current, run[..length]);
            run = run[length..];
        }

        samples.Append(run);
    }

    private void Transform(Scratch scratch, ReadOnlySpan<double> run)
    {
        using var scope = scratch.Open();
        var x = samples.Copy(scratch, transformed - overlap, run);
        samples.Append(run);
        var complete = Missing.Mark(x.Span) == x.Count;
        presence.Record(transformed, x.Slice(transformed, x.End).Span, complete);
        transformed = x.End;

        x = TransformFine(scratch, x);
        KeepLocalMeans(BaseScale, x);
        for (var level = 0; level < approximations.Length && !x.IsEmpty; level++)
        {
            var known = approximations[level].Extend(scratch, x);
            Bank.Step(scratch, known, Gain(BaseScale + level + 1), UsesRoots, out x, out var magnitudes, out var roots);
            coefficients[level + 1].Append(UsesRoots ? roots : magnitudes);
            KeepLocalMeans(BaseScale + level + 1, x);
        }
    }

    private void KeepLocalMeans(int j, in Series approximation)
    {
        if (j == BeatSpacing.Scale)
        {
            localMeans?.Append(approximation);
        }
    }

    private Series TransformFine(Scratch scratch, Series x)
    {
        PerScale details = default, roots = default;
        for (var j = 1; j <= BaseScale; j++)
        {
            Bank.Step(scratch, x, Gain(j), UsesRoots, out var coarser, out details[j], out roots[j]);
            x = coarser;
        }

        activity.Append(FlatCells.Activity(scratch, details[1]));
        coefficients[0].Append(UsesRoots ? roots[BaseScale] : details[BaseScale]);
        for (var i = 0; i < Norms.Length; i++)
        {
            using var scope = scratch.Open();
            Series below = default;
            for (var j = 1; j < BaseScale; j++)
            {
                below = Norms[i].Fold(scratch, details[j], roots[j], below);
            }

            restricted[i].Append(Norms[i].Complete(scratch, details[BaseScale], roots[BaseScale], below));
        }

        return x;
    }

    private double Gain(int j) => integration == 0 ? 1 : Math.Pow(2, j * integration);
}
