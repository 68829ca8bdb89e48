namespace HrvStream.Preprocess;

/// <summary>
/// A natural cubic spline, evaluated on the sample grid as its knots arrive. The tridiagonal system is eliminated
/// forward once, and substituted back from the newest knot for each piece.
/// </summary>
internal sealed class StreamingSpline(ISampleSink sink)
{
    /// <summary>Knots awaited after a piece. A knot's influence falls by about 0.27 a knot, so to 1e-7 over these.</summary>
    public const int LookAhead = 12;

    private const int Mask = 15;
    private const double SecondsPerTick = 1.0 / TimeSpan.TicksPerSecond;

    private readonly Knot[] _knots = new Knot[Mask + 1];
    private readonly double[] _samples = new double[8];
    private long _count;
    private long _piece;

    /// <summary>The first sample of the open segment that has not been given.</summary>
    public long NextIndex { get; private set; }

    /// <summary>Adds a knot later than the last. The piece that ends at it is held within the given bounds.</summary>
    public void Add(long time, double value, double lowest, double highest)
    {
        var knot = new Knot { Time = time, Value = value, Lowest = lowest, Highest = highest };
        if (_count == 0)
        {
            NextIndex = Continuity.SampleAtOrAfter(time);
        }
        else
        {
            ref var last = ref _knots[(_count - 1) & Mask];
            knot.Width = (time - last.Time) * SecondsPerTick;
            knot.Slope = (value - last.Value) / knot.Width;
            if (_count > 1)
            {
                ref var before = ref _knots[(_count - 2) & Mask];
                var pivot = 1 / ((2 * (last.Width + knot.Width)) - (last.Width * before.Coupling));
                last.Coupling = knot.Width * pivot;
                last.Curvature = ((6 * (knot.Slope - last.Slope)) - (last.Width * before.Curvature)) * pivot;
            }
        }

        _knots[_count++ & Mask] = knot;
        if (_count - _piece > LookAhead + 1)
        {
            GivePiece(_knots[(_piece + 1) & Mask].Time);
        }
    }

    /// <summary>Gives the rest of the segment, up to and including its last knot. The next knot starts another.</summary>
    public void End()
    {
        while (_piece < _count - 1)
        {
            GivePiece(_knots[(_piece + 1) & Mask].Time + (_piece == _count - 2 ? 1 : 0));
        }

        _count = _piece = 0;
    }

    /// <summary>Gives the samples of the oldest piece that lie before <paramref name="time"/>.</summary>
    private void GivePiece(long time)
    {
        var knots = _knots;
        var right = 0.0;
        for (var i = _count - 2; i > _piece; i--)
        {
            ref var knot = ref knots[i & Mask];
            right = knot.Curvature - (knot.Coupling * right);
        }

        ref var from = ref knots[_piece & Mask];
        ref var to = ref knots[++_piece & Mask];
        var left = from.Curvature - (from.Coupling * right);
        var linear = to.Slope - (to.Width * ((2 * left) + right) * (1.0 / 6));
        var cubic = (right - left) / (6 * to.Width);

        var samples = _samples;
        while (NextIndex * BeatTime.TicksPerSample < time)
        {
            var first = NextIndex;
            var count = 0;
            for (var at = first * BeatTime.TicksPerSample; at < time && count < samples.Length; at += BeatTime.TicksPerSample)
            {
                var t = (at - from.Time) * SecondsPerTick;
                var value = from.Value + (t * (linear + (t * ((0.5 * left) + (t * cubic)))));
                samples[count++] = double.MinNative(double.MaxNative(value, to.Lowest), to.Highest);
            }

            NextIndex = first + count;
            sink.OnSamples(first, new ReadOnlySpan<double>(samples, 0, count));
        }
    }

    private struct Knot
    {
        public long Time;
        public double Value;

        // Of the piece that ends here.
        public double Width, Slope, Lowest, Highest;

        // The second derivative here is Curvature - Coupling * (that of the next knot).
        public double Curvature, Coupling;
    }
}
