using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace HrvStream.MfEngine;

/// <summary>
/// Hints to the processor's cache. Among thousands of streams, none is still there from its last turn, and fetched as they are needed
/// its parts would each wait for memory. A hint changes no result, cannot fault, and does nothing where .NET has no instruction for it.
/// </summary>
internal static class Cache
{
    private const int LineBytes = 64;

    // A longer array would push its own start out of the cache, and the processor sees that coming by itself.
    private const int LongestArray = 32_768;

    public static void Prefetch(double[] values)
    {
        if (values.Length <= LongestArray)
        {
            PrefetchAround(values, bytesBefore: 0, bytesAfter: values.Length * sizeof(double));
        }
    }

    /// <summary>Fetches an object with those that were made just before and after it, which the collector keeps side by side.</summary>
    public static unsafe void PrefetchAround(object? anchor, int bytesBefore, int bytesAfter)
    {
        if (!Sse.IsSupported || anchor is null)
        {
            return;
        }

        // If the object moves meanwhile, only the hint is lost.
        var address = (byte*)Unsafe.As<object, nint>(ref anchor);
        for (var offset = -bytesBefore; offset < bytesAfter; offset += LineBytes)
        {
            Sse.Prefetch1(address + offset);
        }
    }
}
