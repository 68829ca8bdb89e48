using System.Runtime.CompilerServices;

namespace HrvStream.MfEngine;

/// <summary>One series for each scale, indexed by the scale, without a heap allocation.</summary>
[InlineArray(ScaleRange.Coarsest + 1)]
internal struct PerScale
{
    private Series element;
}
