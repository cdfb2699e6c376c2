using System.CommandLine;
using System.Diagnostics;
using System.Globalization;
using MarketOps.Cli.Clear;
using MarketOps.Cli.Export;
using MarketOps.Cli.Terminal;
using MarketOps.Engine;
using MarketOps.Sandbox;
using MarketOps.Sandbox.Matpower;
using MarketOps.Sandbox.PglibUc;

namespace MarketOps.Cli.Commands;

internal static class ClearCommand
{
    public const string Name = "clear";

    public static Command Create()
    {
        var defaults = new SolveOptions();
        var casePath = new Argument<string>("CASE") { Description = "A pglib-uc file (.json) or a MATPOWER case (.m)." };
        var output = CommonOptions.Out();
        var gap = Number("--gap", "G", $"Stop once the cost is proven to be within this fraction of the best. [default: {defaults.Gap}]", 0, 1, "a fraction from 0 to 1");
        var timeLimit = Number("--time-limit", "SECONDS", "Stop then, with the best schedule so far. [default: none]", 0.001, 1e6, "a number of seconds from 0.001 to 1000000");
        var contingencies = CommonOptions.Path("--contingencies", "all|FILE", "Withstand the loss of each branch, or the outages of a MATPOWER change table.");
        var penalty = Number("--penalty", "P", "$/MWh on each branch's worst overload. [default: limits are hard]", 0.001, 1e9, "a price from 0.001 to 1000000000");
        var command = new Command(Name, "Run the market's engine on a public case, with no database, and write its schedule, prices and flows.")
        {
            casePath, output, gap, timeLimit, contingencies, penalty,
        };
        command.SetAction((parsed, cancellationToken) =>
        {
            var options = defaults with
            {
                Gap = parsed.GetValue(gap) ?? defaults.Gap,
                TimeLimit = parsed.GetValue(timeLimit) is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
            };
            Run(parsed.GetRequiredValue(casePath), parsed.GetValue(contingencies), parsed.GetValue(penalty), options, parsed.GetRequiredValue(output), cancellationToken);
            return Task.CompletedTask;
        });
        return command.WithExample("pglib_opf_case118_ieee.m --contingencies all --penalty 2000 --out results");
    }

    private static void Run(string path, string? contingencies, double? penalty, SolveOptions options, string folder, CancellationToken cancellationToken)
    {
        var clock = Stopwatch.StartNew();
        try
        {
            var source = Read(path, contingencies);
            foreach (var warning in source.Warnings)
                Messages.Warning(warning);
            OutputFolder.Prepare(folder);
            var problem = source.Problem with { OverloadPenalty = penalty ?? double.PositiveInfinity };
            Messages.Note($"Units {problem.Units.Length}, buses {problem.Grid.BusCount}, contingencies {problem.Grid.Contingencies.Length}, periods {problem.PeriodCount}.");

            ClearingResult result;
            using (var progress = new SearchProgress(clock))
                result = Clearing.Solve(problem, options with { Progress = progress.Report }, cancellationToken);
            var summary = ClearingSummary.Of(problem, result, clock.Elapsed);
            ClearingFiles.Write(folder, source, result, summary);
            if (summary.SplittingContingencies > 0)
                Messages.Note($"Contingencies that would split the network are left out: {summary.SplittingContingencies}.");
            if (options.TimeLimit is not null && summary.Gap > options.Gap + 1e-7)
                Messages.Warning("the time limit came before the gap that was asked for.");
            Console.WriteLine($"{SearchProgress.Describe(new(result.Objective, result.Bound))} in {summary.Seconds:0.0} s");
        }
        catch (InvalidProblemException refusal)
        {
            throw new CaseException($"{path}: {refusal.Message}");
        }
        catch (InfeasibleProblemException failure)
        {
            throw new InfeasibleProblemException($"{path} has no feasible schedule. {failure.Message}");
        }
    }

    private static ClearingCase Read(string path, string? contingencies) => Path.GetExtension(path).ToLowerInvariant() switch
    {
        ".m" => MatpowerDispatch.Read(path, contingencies),
        ".json" when contingencies is null or MatpowerDispatch.EveryBranch => PglibCommitment.Of(PglibCase.Read(path)),
        ".json" => throw new UsageException($"--contingencies: {path} is a pglib-uc case, which has no branches."),
        _ => throw new UsageException($"{path}: a case is a pglib-uc file that ends in .json, or a MATPOWER file that ends in .m."),
    };

    private static Option<double?> Number(string name, string helpName, string description, double least, double most, string expected) => new(name)
    {
        Description = description,
        HelpName = helpName,
        CustomParser = result =>
            double.TryParse(CommonOptions.Text(result), NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && number >= least && number <= most
                ? number
                : CommonOptions.Refuse<double?>(result, expected),
    };
}
