namespace HrvStream.MfEngine;

/// <summary>The scales that a slope is fitted over, both ends included. Scale 1 is the finest; scale j spans 2^j samples.</summary>
/// <param name="First">The finest scale of the fit.</param>
/// <param name="Last">The coarsest scale of the fit.</param>
public readonly record struct ScaleRange(int First, int Last)
{
    internal const int Coarsest = 30;

    internal int Count => Last - First + 1;

    /// <summary>The range as <c>3-8</c>.</summary>
    public override string ToString() => $"{First}-{Last}";

    internal void Validate()
    {
        if (First < 1 || Last <= First || Last > Coarsest)
        {
            throw new ArgumentException($"Scales {this} cannot be fitted: give at least two scales between 1 and {Coarsest}, the finest first, such as 3-8.");
        }
    }
}
