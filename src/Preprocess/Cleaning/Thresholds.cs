namespace HrvStream.Preprocess;

/// <summary>How far an interval may stray in this person just now, in log units.</summary>
/// <param name="Dip">For the fall to a short interval plus the rise after it.</param>
/// <param name="Jump">For the step into or out of a run of short intervals.</param>
/// <param name="Spike">For a long interval's height above the level.</param>
internal readonly record struct Thresholds(int Dip, int Jump, int Spike)
{
    /// <summary>An interval 1.65 times as long or as short as the level on both sides is never normal.</summary>
    public const int Outlier = 500;

    /// <summary>Each threshold grows with the person's own variation, up to what a sinus node can do.</summary>
    public static Thresholds For(int spread, int deepestDip, int deepDips)
    {
        // Among unmistakable premature beats, a doubtful dip is more likely to be another: the ceiling falls, down to half.
        var ceiling = deepDips == 0 ? deepestDip : deepestDip * 10 / (10 + Math.Min(deepDips, 10));
        return new Thresholds(
            Dip: Math.Min(160 + (7 * spread), ceiling),
            Jump: Math.Min(120 + (3 * spread), ceiling * 7 / 10),
            Spike: Math.Min(200 + (5 * spread), Outlier));
    }
}
