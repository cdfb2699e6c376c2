using System.CommandLine;
using MarketOps.Cli.Commands;

namespace MarketOps.Cli.Audit;

internal static class AuditCommand
{
    public static Command Create() => new Command("audit", "Check the history, and ask what else might have happened. Nothing is written to the market.")
    {
        VerifyCommand.Create(),
        ExportBundleCommand.Create(),
        CheckProofCommand.Create(),
        WhyPriceCommand.Create(),
        WhatIfCommand.Create(),
    }.WithExample("verify --data march-data");
}
