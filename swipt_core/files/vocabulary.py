"""What the words of a header say about a column. Each is a pattern for one whole word."""

#: A column of users' names beyond doubt.
USER = (
    r"(user|node|device|sensor|receiver|station|terminal|tag|beacon|mote|anchor)(s|name|id)?"
    r"|src|source|mac|address|b?ssid|ap|ue|ut"
)
#: A column that may hold names.
NAME = rf"{USER}|names?|id|label|rx(id)?"
#: One end of a radio link, which is as likely to be the user as any other end.
LINK_END = (
    r"from|to|via|(sender|transmitter|relay|neighbou?r|peer|parent|gateway|gw|client)(id)?"
    r"|dst|dest(ination)?|origin(ator)?|forwarder|(last|prev|next)hop|addr|epc|(dev)?eui|imsi|rnti"
)
#: What sorts the readings of a log, but is not their user.
GROUPING = r"packet|sample|seq(uence)?|channel|ch|status|crc|room|floor|type|index"
TIME = r"time(stamp)?|date(time)?|ts|day|epoch"

#: Received power, and nothing else.
RECEIVED = r"(peak)?rssi?(dbm)?|rsrp|prx"
POWER = rf"{RECEIVED}|dbm|dbw|power|pwr|signal|level|value|strength"
#: What may stand beside a word for power without telling one user from another.
QUALIFIER = r"rx|received?|recv|peak|raw|measured|rf|in|packet|pkt|last|db|[munp]?w"
#: A figure made from readings, which stands in for them only if the file has no others.
SUMMARY = r"mean|avg|average|median"
#: Any other quantity.
OTHER = (
    r"txpower|noise|nf|snr|sinr|rsrq|lqi|quality|lat(itude)?|lon(gitude)?|lng|pos|temp(erature)?"
    r"|batt(ery)?|doppler|phase|angle|azimuth|elevation|offset|cfo|drift|err(or)?|velocity|speed"
    r"|var(iance)?|std(dev)?|stdev|sd|sigma|deviation|spread|count(er)?|cnt|retries|len(gth)?"
    r"|volt(age)?|v(out|dc|in)|current|humidity|duty|tolerance|uncertainty|threshold|sensitivity"
)
