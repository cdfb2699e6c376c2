namespace MarketOps.Market.Tests.Offers;

public sealed class ParameterTests
{
    private static readonly OperatingParameters Limits = new()
    {
        TurnDownRatio = 2,
        MinRunHours = 4,
        MinDownHours = 3,
        MaxRunHours = 20,
        MaxDailyStarts = 2,
        MaxWeeklyStarts = 9,
        StartupHours = 1,
        NotificationHours = 0.5m,
    };

    private static readonly GenerationOffer AtTheLimits = Flat(200, 20, minMw: 100).With(schedule => schedule with
    {
        MinRunHours = 4,
        MinDownHours = 3,
        MaxRunHours = 20,
        MaxDailyStarts = 2,
        MaxWeeklyStarts = 9,
        ColdStart = new(0, 0.5m, 1),
    });

    private static readonly RequestParameterException Temporary = new()
    {
        Resource = "unit",
        Request = "pump",
        Kind = ParameterExceptionKind.Temporary,
        FirstDay = Day,
        LastDay = Day.AddDays(29),
        Limits = new() { MinRunHours = 8 },
        Reason = "A pump is out",
    };

    private readonly Desk _desk = new(Desk.Steam with { IsCapacityResource = true });

    public ParameterTests() => _desk.Send(new SetParameterLimits { Resource = "unit", FirstDay = Day, Limits = Limits });

    [Fact]
    public void EachOfTheEightLimitsHoldsAtItsValueAndNoFurther()
    {
        _desk.Send(AtTheLimits);
        Assert.Equal([(FaultCodes.ParameterLimit, "offer.economicMinMw")], _desk.Try(AtTheLimits with { EconomicMinMw = 100.001m }));
        foreach (var (field, change) in new (string, Func<OfferSchedule, OfferSchedule>)[]
        {
            ("minRunHours", s => s with { MinRunHours = 4.01m }), ("minDownHours", s => s with { MinDownHours = 3.01m }),
            ("maxRunHours", s => s with { MaxRunHours = 19.99m }), ("maxDailyStarts", s => s with { MaxDailyStarts = 1 }),
            ("maxWeeklyStarts", s => s with { MaxWeeklyStarts = 8 }), ("coldStart.startupHours", s => s with { ColdStart = new(0, 0, 1.01m) }),
            ("hotStart.notificationHours", s => s with { HotStart = new(0, 0.51m) }),
            ("hours[0].minRunHours", s => s with { Hours = [new() { HourBeginning = At(1), MinRunHours = 5 }] }),
        })
        {
            Assert.Equal([(FaultCodes.ParameterLimit, $"offer.schedules[0].{field}")], _desk.Try(AtTheLimits.With(change)));
        }
    }

    [Fact]
    public void ATemporaryExceptionCountsAtOnceAndADenialRestoresTheLimit()
    {
        Assert.Equal([(FaultCodes.BadPeriod, "lastDay")], _desk.Try(Temporary with { LastDay = Day.AddDays(30) }));
        _desk.Send(Temporary);
        _desk.Send(AtTheLimits.With(schedule => schedule with { MinRunHours = 8 }));
        Assert.Equal(8, _desk.Used(At(0)).Schedule.MinRunHours);

        _desk.Send(new DecideParameterException { Resource = "unit", Request = "pump", Approve = false });
        Assert.Equal(4, _desk.Used(At(0)).Schedule.MinRunHours);
    }

    [Theory]
    [InlineData(ParameterExceptionKind.Period, "2027-07-01", "2027-06-30")]
    [InlineData(ParameterExceptionKind.Period, "2028-05-31", "2028-06-01")]
    [InlineData(ParameterExceptionKind.Persistent, "2028-05-31", "2028-05-30")]
    [InlineData(ParameterExceptionKind.Adjustment, null, "2028-05-31")]
    public void ALongerExceptionIsDueByFebruaryAndCountsOnceApproved(ParameterExceptionKind kind, string? lastDay, string wrongLastDay)
    {
        static DateOnly? Parse(string? day) => day is null ? null : DateOnly.Parse(day, System.Globalization.CultureInfo.InvariantCulture);
        var request = Temporary with { Kind = kind, FirstDay = new(2027, 6, 1), LastDay = Parse(lastDay) };
        _desk.Now = new(2027, 3, 1, 5, 0, 0, TimeSpan.Zero);
        Assert.Equal([(FaultCodes.DeadlinePassed, "firstDay")], _desk.Try(request));
        _desk.Now = _desk.Now.AddMilliseconds(-1);
        Assert.Equal([(FaultCodes.BadPeriod, "lastDay")], _desk.Try(request with { LastDay = Parse(wrongLastDay) }));
        _desk.Send(request);
        Assert.Equal(4, MinRunOn(6, 1));

        _desk.Send(new DecideParameterException { Resource = "unit", Request = "pump", Approve = true });
        Assert.Equal([4, 8], [MinRunOn(5, 31), MinRunOn(6, 1)]);

        // Revoked on a Thursday, it lasts through Tuesday.
        _desk.Now = new(2027, 6, 10, 16, 0, 0, TimeSpan.Zero);
        _desk.Send(new DecideParameterException { Resource = "unit", Request = "pump", Approve = false });
        Assert.Equal([8, 4], [MinRunOn(6, 15), MinRunOn(6, 16)]);
        Assert.Equal([(FaultCodes.WrongState, "request")], _desk.Try(new EndParameterException { Resource = "unit", Request = "pump" }));

        decimal MinRunOn(int month, int day) => _desk.TermsOn(new(2027, month, day)).ParameterLimits.MinRunHours!.Value;
    }

    [Fact]
    public void RealTimeValuesOverrideTheLimitsFromTheHourInWhichTheyAreSent()
    {
        _desk.Send(AtTheLimits);
        var values = new SubmitRealTimeValues { OperatingDay = Day, Resource = "unit", Revision = 1, Values = new() { TurnDownRatio = 1.25m, NotificationHours = 6 }, Reason = "Gas" };
        Assert.Equal([(FaultCodes.GateNotOpen, "operatingDay")], _desk.Try(values));

        _desk.CloseRebids(At(9, 20));
        _desk.Send(values);
        Assert.Equal([(100, 0.5m), (160, 6)], new[] { At(8), At(9) }.Select(_desk.Used).Select(offer => (offer.Limits.MinMw, offer.Schedule.ColdStart.NotificationHours)));
    }
}
