namespace HrvStream.Preprocess;

/// <summary>Whose heart is being recorded. It sets the plausible intervals and how much they may vary.</summary>
public enum CleaningProfile
{
    /// <summary>Adults at rest or in daily life.</summary>
    Adult,

    /// <summary>Children, whose hearts are faster and vary more with breathing.</summary>
    Child,

    /// <summary>Newborns and infants.</summary>
    Newborn,

    /// <summary>Fetuses.</summary>
    Fetus,

    /// <summary>Training and stress tests, with high rates and little variation.</summary>
    Exercise,
}
