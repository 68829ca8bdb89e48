using System.CommandLine;
using HrvStream.Study;

var runs = new Option<int>("--runs") { Description = "Realisations of each process.", DefaultValueFactory = _ => 100 };
var trials = new Option<int>("--trials") { Description = "Trials of each default window.", DefaultValueFactory = _ => 4000 };
var seed = new Option<int>("--seed") { Description = "Chooses the realisations.", DefaultValueFactory = _ => 1 };
var only = new Option<string>("--only") { Description = "Run one part." }.AcceptOnlyFromAmong([.. Subject.All.Select(subject => subject.Key), "windows"]);
var figure = new Option<FileInfo>("--figure") { Description = "Write the logscale figure, which comes from the mrw part, to this SVG file." };
var root = new RootCommand("Reruns the Monte Carlo study of Leonarduzzi et al. (2017), and measures the bias and interval coverage of the default windows.")
{
    runs, trials, seed, only, figure,
};

root.SetAction(line =>
{
    var (part, file) = (line.GetValue(only), line.GetValue(figure));
    var mistake =
        line.GetValue(runs) < 2 || line.GetValue(trials) < 2 ? "--runs and --trials must be at least 2."
        : file is not null && part is not (null or "mrw") ? "The figure comes from the mrw part: leave out --only, or give --only mrw."
        : file?.Directory is { Exists: false } folder ? $"There is no folder {folder} for the figure."
        : null;
    if (mistake is not null)
    {
        Console.Error.WriteLine(mistake);
        return 2;
    }

    Case[] cases = [.. Subject.All.Where(subject => (part ?? subject.Key) == subject.Key).SelectMany(subject => subject.Run(line.GetValue(runs), line.GetValue(seed)))];
    PaperTables.Print(cases);
    if (file is not null)
    {
        File.WriteAllText(file.FullName, LogscaleFigure.Draw([.. cases.Where(c => c.Subject.Key == "mrw" && c.P0 is 2.5 or double.PositiveInfinity)]));
    }

    if (part is null or "windows")
    {
        WindowStudy.Print(line.GetValue(trials), line.GetValue(seed));
    }

    return 0;
});

return root.Parse(args).Invoke();
