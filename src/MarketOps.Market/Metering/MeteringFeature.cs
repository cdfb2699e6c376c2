namespace MarketOps.Market.Metering;

internal sealed class MeteringFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Command<ReportTelemetry>(ReportTelemetryRule.HandleAsync, Role.Operator, Role.Participant);
        catalog.Command<SubmitMeterReadings>(SubmitMeterReadingsRule.HandleAsync, Role.Participant);
    }
}
