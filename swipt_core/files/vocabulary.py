"""What the words of a header say about a column.

Each pattern lists alternatives for one whole word, as `cells.header_words` gives it: in lower case,
and without digits, accents or punctuation.
"""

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
    r"|dst|dest(ination)?|origin(ator)?|forwarder|(last|prev|next)hop"
    r"|addr|epc|(dev)?eui|imsi|rnti|scanner"
)
#: What sorts the readings of a log, but is not their user.
GROUPING = r"packet|sample|seq(uence)?|channel|ch|status|crc|room|floor|type|index"
#: An address, which a device may change.
ADDRESS = r"mac|(dev|nwk|short)?addr(ess)?|bssid|rnti|session"
#: Where a link was. It names the user only if nothing else does.
PLACE = r"dist(ance)?|position|location|point"
#: Where a link was, in numbers. It may take several of them to name a place.
COORDINATE = r"[xyz]|pos|(gps)?(lat(itude)?|lon(gitude)?|lng)|height|angle|azimuth|elevation"
#: How a link was set up. It never names the user unless the user says so.
SETTING = r"run|trial|freq(uency)?|[kmg]hz|sf|dr|bw|rate|mcs|fport|phy|modulation|size"
#: What tells one packet or scan from the next, as a time does.
COUNTER = r"t|seq(uence|no)?|f?cnt|frame|scan|packet"
#: What numbers a sender's packets, so that two rows with one count are copies of one.
PACKET_COUNT = r"seq(uence|no|num)?|f?cnt|fcount|frame|packet|pkt"
#: A time, and nothing else.
TIME = r"time(stamp)?|date(time)?|ts|day|epoch"

#: Received power, and nothing else.
RECEIVED = r"(peak)?rssi?(dbm)?|rsrp|prx"
#: What may be a received power.
POWER = rf"{RECEIVED}|dbm|dbw|(rx)?(power|pwr|level)|signal|value|strength"
#: What may stand beside a word for power without telling one user from another.
QUALIFIER = r"rx|received?|recv|peak|raw|measured|rf|in|packet|pkt|last|db|[munp]?w"
#: What marks a second measure of the same link.
VARIANT = r"fp|first|path|filtered|smoothed|kalman|corrected|calibrated|inst(ant)?|wideband|channel"
#: What may tell the two directions of one link apart.
DIRECTION = r"up(link)?|down(link)?|ul|dl|local|remote|f(or)?wa?r?d|rev(erse)?|back|ack|out|tx"
#: A figure made from readings, which stands in for them only if the file has no others.
SUMMARY = r"mean|avg|average|median"
#: Quantities that are never negative. Above readings in dBm, such a word is a name: "Counter".
MAGNITUDE = (
    r"lqi|quality|speed|var(iance)?|std(dev)?|stdev|sd|sigma|deviation|spread|count(er)?|cnt"
    r"|retries|len(gth)?|size|humidity|duty|tolerance|uncertainty"
)
#: Other quantities, which a unit of power rules out: "Phase 2 (dBm)".
SIGNED = r"doppler|phase|angle|azimuth|elevation|cfo|drift|velocity|volt(age)?|v(out|dc|in)|current"
#: Where a node is, and how it fares. Above readings in dBm it may be a name: "temp_rssi".
STATE = r"lat(itude)?|lon(gitude)?|lng|pos|temp(erature)?|batt(ery)?"
#: Further quantities, as of a sensor of motion. They do not rule a column out, since "Pitch" may be
#: a user, but they explain why one is not used.
FURTHER = (
    r"roll|pitch|yaw|tilt|heading|ao[ad]|(acc(el)?|gyro?|mag)[xyz]?|[agm][xyz]|alt(itude)?"
    r"|agc|gain|(path)?loss|margin|ecio|rscp"
)
#: Other quantities that may be in decibels.
NOT_RECEIVED = r"txpower|noise|nf|snr|sinr|rsrq|offset|err(or)?|threshold|sensitivity"
#: Any quantity other than a received power.
OTHER = f"{MAGNITUDE}|{SIGNED}|{STATE}|{NOT_RECEIVED}"

#: What may head the times of a log. `TIME` is the part of it that can head nothing else.
CLOCK = (
    rf"{TIME}|t|stamp|elapsed|uptime|runtime|clock|unix(time)?|utc|time(stamp)?[mun]?s|ticks?"
    r"|(uhr)?zeit(stempel)?|datum|temps|heure|tiempo|fecha|hora|tempo|tijd|czas"
)
#: What may head a count of packets or of rounds.
ROUND = (
    r"seq(uence)?(no|num|nr)?|f?cnt|count(er)?|(super)?frame|scan|packet|pkt|round|cycle|sweep"
    r"|slot|asn|sample|step|iter(ation)?|index|idx|no|nr|n|i|k"
)
#: The seconds in each unit of time.
SECONDS_IN = {
    r"ns|nsecs?|nanos?|nanosec(ond)?s?": 1e-9,
    r"us|usecs?|micros|microsec(ond)?s?": 1e-6,
    r"ms|msecs?|millis|millisec(ond)?s?": 1e-3,
    r"s|secs?|seconds?": 1.0,
    r"mins?|minutes?": 60.0,
    r"h|hrs?|hours?": 3600.0,
    r"days": 86400.0,
}
