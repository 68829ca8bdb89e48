using System.Diagnostics;

namespace HrvStream.Study;

/// <summary>Reports each tenth of a part on standard error.</summary>
internal sealed class Progress(string name, int total)
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private long done;

    public void Advance(int count)
    {
        done += count;
        if (10 * done / total > 10 * (done - count) / total)
        {
            Console.Error.WriteLine($"{name}: {done} of {total}, {clock.Elapsed.TotalSeconds:F0} s");
        }
    }
}
