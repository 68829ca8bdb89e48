using HrvStream.MfEngine;

namespace HrvStream.Pipeline;

/// <summary>One sliding window.</summary>
public sealed class WindowSettings
{
    /// <summary>Whether the window is computed.</summary>
    public bool Enabled { get; set; } = true;

    /// <summary>Its length: a multiple of the cadence.</summary>
    public TimeSpan Length { get; set; }

    /// <summary>The scales of its regressions.</summary>
    public ScaleRange Scales { get; set; } = new(3, 6);

    /// <summary>How many time blocks the jackknife behind its intervals uses.</summary>
    public int Blocks { get; set; } = 10;
}
