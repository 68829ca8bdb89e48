using HrvStream.Bench.Cleaning;
using HrvStream.Ingest;
using HrvStream.Preprocess;

if (args is not [var data] || !Directory.Exists(Path.Combine(data, "mitdb")) || !Directory.Exists(Path.Combine(data, "nsr")))
{
    Console.Error.WriteLine("Give one folder that holds mitdb/ (MIT-BIH .atr files) and nsr/ (day-long RR series).");
    return 2;
}

var scores = Directory.GetFiles(Path.Combine(data, "mitdb"), "*.atr").Order()
    .Select(path => (Name: Path.GetFileNameWithoutExtension(path), Score: DetectionScore.Of(path)))
    .ToList();
Console.WriteLine("| record | premature beats | sensitivity | sinus intervals | specificity |\n| --- | --- | --- | --- | --- |");
foreach (var (name, score) in scores.Append(("all", DetectionScore.Total(scores.Select(record => record.Score)))))
{
    var sensitivity = score.Premature > 0 ? $"{100 * score.Sensitivity:F1}%" : "";
    Console.WriteLine($"| {name} | {score.Premature} | {sensitivity} | {score.Sinus} | {100 * score.Specificity:F2}% |");
}

var days = RecordingReader.Find(Path.Combine(data, "nsr")).Select(path => RecordingReader.Read(path).Beats).ToList();
Console.WriteLine("\n| spoiled half-hours | count | median change in c1 | in c2 |\n| --- | --- | --- | --- |");
foreach (var enabled in (bool[])[true, false])
{
    var study = InjectionStudy.Run(days, new CleaningOptions { Enabled = enabled });
    Console.WriteLine($"| {(enabled ? "cleaned" : "not cleaned")} | {study.HalfHours} | {study.C1:F4} | {study.C2:F4} |");
}

Console.WriteLine();
StageCosts.Print(days[0].ToArray());
return 0;
