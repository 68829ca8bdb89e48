using System.Reactive.Linq;
using HrvStream.Ingest;
using HrvStream.Pipeline;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

var builder = Host.CreateApplicationBuilder(args);
builder.Services.AddHrvStream(options => options.Analysis.Cadence = TimeSpan.FromMinutes(1));
using var host = builder.Build();

host.Services.GetRequiredService<IObservable<HrvResult>>()
    .Where(result => result.Status == ResultStatus.Ok)
    .Subscribe(result => Console.WriteLine($"{result.Stream} {result.Window} {result.End:T} c1={result.C1:F3} c2={result.C2:F3}"));

// Ten minutes of made-up intervals stand in for a sensor. Disposing the host analyses what is still queued.
var streams = host.Services.GetRequiredService<IHrvStreams>();
var (random, rr) = (new Random(1), 800.0);
for (var beat = 0; beat < 750; beat++)
{
    rr += (0.1 * (800 - rr)) + random.Next(-20, 21);
    await streams.PushAsync("bed-12", new BeatMessage(new[] { rr }));
}
