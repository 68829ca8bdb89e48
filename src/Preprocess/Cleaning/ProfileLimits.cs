namespace HrvStream.Preprocess;

/// <summary>What a profile takes to be possible in sinus rhythm.</summary>
/// <param name="Shortest">The shortest interval, in ms.</param>
/// <param name="Longest">The longest interval, in ms.</param>
/// <param name="Paroxysm">The sinus node does not jump to intervals under this many ms, though it may climb to them.</param>
/// <param name="DeepestDip">The deepest dip that breathing makes at 60 beats a minute, in log units.</param>
internal sealed record ProfileLimits(double Shortest, double Longest, double Paroxysm, int DeepestDip)
{
    private static readonly ProfileLimits Adult = new(300, 2400, 390, 550);
    private static readonly ProfileLimits Child = new(250, 2000, 320, 750);
    private static readonly ProfileLimits Newborn = new(220, 1500, 270, 650);
    private static readonly ProfileLimits Fetus = new(220, 1200, 270, 550);
    private static readonly ProfileLimits Exercise = new(240, 2000, 300, 550);

    public int LogParoxysm { get; } = IntervalHistory.Log(Paroxysm);

    public static ProfileLimits Of(CleaningProfile profile) => profile switch
    {
        CleaningProfile.Adult => Adult,
        CleaningProfile.Child => Child,
        CleaningProfile.Newborn => Newborn,
        CleaningProfile.Fetus => Fetus,
        CleaningProfile.Exercise => Exercise,
        _ => throw new ArgumentException($"{profile} is not a cleaning profile; use Adult, Child, Newborn, Fetus or Exercise."),
    };

    /// <summary>The deepest dip at a given level. Breathing moves a fast heart less.</summary>
    public int DeepestDipAt(int level)
    {
        const int OneSecond = 6908;
        return DeepestDip * Math.Max(700, 1000 + ((level - OneSecond) * 2 / 5)) / 1000;
    }
}
