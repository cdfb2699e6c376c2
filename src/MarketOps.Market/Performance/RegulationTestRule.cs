namespace MarketOps.Market.Performance;

/// <summary>The data behind a test's score, kept apart so that the qualifications stay small.</summary>
/// <param name="Shape">Millionths, packed by <see cref="Samples"/>, as is the output in kW.</param>
[StoredAs("regulation_test_sampled_v1")]
internal sealed record RegulationTestSampled(string Resource, RegulationSignal Signal, DateTimeOffset Start, decimal BasePointMw, byte[] Shape, byte[] OutputKw)
{
    public static StreamId<Latest<RegulationTestSampled>> Stream(DateOnly day) => new($"regulation-tests/{day.Iso()}");
}

/// <summary>Tests that certify a resource, raise its capability or bring it back (Manual 12, sections 4.45.1, 4.45.2 and 4.45.4).</summary>
internal static class RegulationTestRule
{
    public static async Task<Decision> HandleAsync(ReportRegulationTest command, CommandScope scope) => Decide(command, await Certifier.EnterAsync(scope));

    public static Decision Decide(ReportRegulationTest command, Certifier certifier)
    {
        var faults = new Faults();
        var (rules, isSelfTest, day) = (certifier.Rules, certifier.Actor.Role != Role.Operator, certifier.Rulebooks.DayOf(command.Start).Date);
        if (certifier.Regulators.Require(command.Resource, certifier.Actor, "resource", faults) is not { } regulator)
            return Decision.Refuse(faults.All);

        var standing = certifier.Qualifications.Of(regulator.Participant, command.Resource, command.Signal);
        CheckData(command, regulator, rules, faults);
        CheckPurpose(command, standing, isSelfTest, faults);
        CheckTime(command, day, isSelfTest, certifier, faults);
        var decision = faults.OrElse(() =>
        {
            var parts = PerformanceScore.Of(Followed(command), rules with { RegulationSufficientMinutes = rules.RegulationTestMinutes })!;
            var scored = new RegulationTestScored(day, new(
                regulator.Participant, command.Resource, command.Signal, command.Purpose, command.Start,
                isSelfTest, command.Mw, parts.Composite(), parts, parts.Composite() >= rules.RegulationPassingScore));
            var sampled = new RegulationTestSampled(
                command.Resource, command.Signal, command.Start, command.BasePointMw,
                Samples.Pack(command.Shape, Samples.UnitsPerSignal), Samples.Pack(command.OutputMw, Samples.UnitsPerMw));
            return
            [
                RegulationTestSampled.Stream(day).Append(sampled),
                .. new[] { scored, Outcome(scored.Test, standing.After(scored), rules, certifier.Now) }.OfType<object>().Select(Qualifications.Stream.Append),
            ];
        });
        return ScoringSaga.EnsureBegun(decision, certifier.Now, certifier.Qualifications, certifier.Rulebooks);
    }

    private static object? Outcome(RegulationTestRow test, Qualification after, MarketRules rules, DateTimeOffset now) => test.Purpose switch
    {
        _ when !test.Passed => null,
        RegulationTestPurpose.Certification => after.Streak.Count < rules.RegulationTestsToQualify ? null : new RegulationQualified(
            test.Participant, test.Resource, test.Signal, now, after.Streak.Min(passed => passed.Mw), decimal.Round(after.Streak.Average(passed => passed.Score), 6)),
        RegulationTestPurpose.NewOwner => new RegulationQualified(test.Participant, test.Resource, test.Signal, now, test.Mw, test.Score),
        _ => new RegulationCapabilityVerified(test.Resource, test.Signal, test.Mw),
    };

    private static Following?[] Followed(ReportRegulationTest test) =>
    [
        .. test.Shape.Zip(test.OutputMw, (signal, mw) => new Following((double)(signal * test.Mw), (double)(mw - test.BasePointMw), (double)test.Mw))
            .Chunk(Samples.PerInterval).Select(interval => (Following?)interval[0]),
    ];

    private static void CheckData(ReportRegulationTest command, Regulator regulator, MarketRules rules, Faults faults)
    {
        QualificationRules.RequireCapability(command.Mw, regulator, faults);
        faults.Between("basePointMw", command.BasePointMw, -Faults.MostMw, Faults.MostMw);
        var count = rules.RegulationTestMinutes * 60 / Samples.Seconds;
        foreach (var (field, values, bound) in new[] { ("shape", command.Shape, 1), ("outputMw", command.OutputMw, Faults.MostMw) })
        {
            if (faults.Require(values.Count == count, FaultCodes.BadPeriod, field, $"A test has a sample every two seconds for {rules.RegulationTestMinutes} minutes.", count, values.Count))
                Samples.RequireWithin(values, bound, field, faults);
        }

        faults.Require(command.Shape.Contains(1) && command.Shape.Contains(-1), FaultCodes.OutOfRange, "shape", "It must reach both −1 and 1, to test the whole range.");
    }

    private static void CheckPurpose(ReportRegulationTest command, Qualification standing, bool isSelfTest, Faults faults)
    {
        var status = standing.Status;
        var (fits, rule) = command.Purpose switch
        {
            RegulationTestPurpose.Certification => (status is QualificationStatus.Testing or QualificationStatus.Disqualified, "Only a new or disqualified resource is certified."),
            RegulationTestPurpose.CapabilityIncrease => (status == QualificationStatus.Qualified, "Only a qualified resource can raise its capability."),
            _ => (status is QualificationStatus.Qualified or QualificationStatus.AwaitingRetest, "A new or disqualified resource must be certified."),
        };
        faults.Require(fits, FaultCodes.WrongState, "purpose", rule, value: status);
        faults.Require(!isSelfTest || command.Purpose == RegulationTestPurpose.Certification, FaultCodes.Forbidden, "purpose", "The operator administers this test.");
        if (fits && command.Purpose == RegulationTestPurpose.CapabilityIncrease)
            faults.Require(command.Mw > standing.Mw, FaultCodes.OutOfRange, "mw", "It must be above the qualified MW.", standing.Mw, command.Mw);
    }

    // A resource takes one test at a time, whatever the signal.
    private static void CheckTime(ReportRegulationTest command, DateOnly day, bool isSelfTest, Certifier certifier, Faults faults)
    {
        var rules = certifier.Rules;
        var length = TimeSpan.FromMinutes(rules.RegulationTestMinutes);
        var earlier = Enum.GetValues<RegulationSignal>().SelectMany(signal => certifier.Qualifications.Find(command.Resource, signal)?.LastTests ?? []).ToArray();
        var lastEnd = earlier.Max(scored => (DateTimeOffset?)scored.Test.Start) + length;
        var disqualified = certifier.Qualifications.Find(command.Resource, command.Signal)?.DisqualifiedIn;
        faults.Require(command.Start + length <= certifier.Now, FaultCodes.BadPeriod, "start", "The test has not ended.", certifier.Now - length, command.Start);
        faults.Require(!(command.Start < lastEnd), FaultCodes.BadPeriod, "start", "It must follow the resource's last test.", lastEnd, command.Start);
        faults.Require(!(command.Start <= disqualified), FaultCodes.BadPeriod, "start", "It must follow the disqualification.", disqualified, command.Start);

        var most = isSelfTest ? rules.RegulationSelfTestsPerDay : rules.RegulationAdministeredTestsPerDay;
        var taken = earlier.Count(scored => scored.Day == day && scored.Test.SelfAdministered == isSelfTest);
        faults.Require(taken < most, FaultCodes.TooManyTests, "start", $"The resource has had all of its tests of this kind on {day.Iso()}.", most, taken + 1);
    }
}
