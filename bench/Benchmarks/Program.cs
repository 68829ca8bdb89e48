using BenchmarkDotNet.Running;
using HrvStream.Benchmarks;

if (args is ["quick"])
{
    QuickTiming.Run(Console.Out);
}
else
{
    BenchmarkSwitcher.FromAssembly(typeof(QuickTiming).Assembly).Run(args);
}
