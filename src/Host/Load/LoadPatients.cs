using HrvStream.Host.Hearts;
using HrvStream.Service.Messaging;

namespace HrvStream.Host.Load;

/// <summary>Makes the patients of a load test, at 65 to 80 beats a minute.</summary>
internal sealed class LoadPatients(Topics topics, bool sendsEcg)
{
    private const int SlowestBpm = 65;
    private const int Rates = 16;

    // The generator often shares its cores with the service, and a simulator for each patient would take a quarter of its time.
    // So those of one rate wander through the same four hours, each from another place.
    private const int LoopBeats = 16_384;
    private const int BeatsBetweenPatients = 6151;

    private readonly float[]?[] _loops = new float[Rates][];

    public ILoadSensor SensorOf(int patient, string stream, long start)
    {
        var rate = patient % Rates;
        var rhythm = new RrSimulatorOptions { MeanHeartRate = SlowestBpm + rate, EctopicRate = 0.002 };
        if (sendsEcg)
        {
            return new LoadMonitor(topics.Ecg(stream), new SimulatedEcg(patient, rhythm, start));
        }

        var loop = _loops[rate] ??= Simulate(new RrSimulator(rate, rhythm));
        var place = (long)patient / Rates * BeatsBetweenPatients;
        return new LoadStrap(topics.Rr(stream), new SimulatedFeed(() => loop[place++ % LoopBeats], start));
    }

    private static float[] Simulate(RrSimulator heart) => [.. Enumerable.Range(0, LoopBeats).Select(_ => (float)Math.Round(heart.Next()))];
}
