# Snapshot format 1: each kind of record, and its fields in order. A snapshot has these names, and
# never that of the class that holds a kind, which is free to change. A change to a kind's name or
# fields needs a new format number, and a step in `graph.unpack` that reads the old one.
session.market_state:
  held_by: nmsim.session.market_state.MarketState
  fields: security quotes nbbo seq last_trade state bands limit_state short_sales_restricted
core.order_event:
  held_by: nmsim_core.model.events.OrderEvent
  fields: >-
    time node order parent event status side qty price instructions filled leaves ranked displayed
    rule reason seen last_qty last_price last_venue fee contra cause ahead liquidity
core.cause:
  held_by: nmsim_core.model.fills.Cause
  fields: kind venue qty price
core.ledger:
  held_by: nmsim_core.model.ledger.Ledger
  fields: multiple bought sold cash fees mark has_midpoint has_regular_mark
message.blocked:
  held_by: nmsim_core.model.messages.Blocked
  fields: time node sender seq id side qty price instructions rule reason
message.cancel:
  held_by: nmsim_core.model.messages.Cancel
  fields: time node sender seq id
message.cancel_each:
  held_by: nmsim_core.model.messages.CancelEach
  fields: time node sender seq prefix
message.control:
  held_by: nmsim_core.model.messages.Control
  fields: time node sender seq action
message.cross:
  held_by: nmsim_core.model.messages.Cross
  fields: time node sender seq id qty price
message.new_order:
  held_by: nmsim_core.model.messages.NewOrder
  fields: time node sender seq id side qty price instructions parent child deadline
message.recorded_order:
  held_by: nmsim_core.model.messages.RecordedOrder
  fields: time node sender seq action ref side price qty new_ref conditions to_nickels
message.recorded_reply:
  held_by: nmsim_core.model.messages.RecordedReply
  fields: time node sender seq number filled
message.recorded_route:
  held_by: nmsim_core.model.messages.RecordedRoute
  fields: time node sender seq number buy price qty cause row_qty row_price
message.recorded_state:
  held_by: nmsim_core.model.messages.RecordedState
  fields: time node sender seq kind venue low high
message.refuse:
  held_by: nmsim_core.model.messages.Refuse
  fields: time node sender seq id event reason rule
message.replace:
  held_by: nmsim_core.model.messages.Replace
  fields: time node sender seq id qty price
message.reply:
  held_by: nmsim_core.model.messages.Reply
  fields: >-
    time node sender seq child event last_qty last_price fee leaves ranked displayed rule reason
    version cause
message.set_quote:
  held_by: nmsim_core.model.messages.SetQuote
  fields: time node sender seq bid bid_size ask ask_size slow
message.show_depth:
  held_by: nmsim_core.model.messages.ShowDepth
  fields: time node sender seq levels for_users
message.timer:
  held_by: nmsim_core.model.messages.Timer
  fields: time node sender seq purpose number
message.user_quote:
  held_by: nmsim_core.model.messages.UserQuote
  fields: time node sender seq buy levels protected
core.misses:
  held_by: nmsim_core.model.order.Misses
  fields: refused_by in_a_row latest
core.order:
  held_by: nmsim_core.model.order.Order
  fields: >-
    id side buy qty price instructions filled here away ranked displayed ruling withdrawn origin
    misses waves ahead
core.origin:
  held_by: nmsim_core.model.order.Origin
  fields: sender parent number
core.ruling:
  held_by: nmsim_core.model.rules.Ruling
  fields: rule reason
core.security:
  held_by: nmsim_core.model.security.Security
  fields: >-
    name edition group tier listing option penny_class fixed_lot round_lot half_penny
    order_protection open_on recorded fills recorded_venues prev_close has_bands quotes_in_nickels
    trades_in_nickels trade_at tick_rule
tape.nbbo:
  held_by: nmsim_core.model.tape.Nbbo
  fields: time node sender seq bid bid_size bid_venue ask ask_size ask_venue
tape.notice:
  held_by: nmsim_core.model.tape.Notice
  fields: time node sender seq kind venue rule price low high
tape.quote:
  held_by: nmsim_core.model.tape.Quote
  fields: >-
    time node sender seq venue venue_time version bid bid_size ask ask_size firm_bid firm_ask public
    recorded slow
tape.trade:
  held_by: nmsim_core.model.tape.Trade
  fields: >-
    time node sender seq venue venue_time price qty exceptions conditions seen buy sell taker_side
    buy_order sell_order buy_fee sell_fee displayed nbb nbo sets_last_sale whole
regnms.away_quote:
  held_by: nmsim_core.regnms.away_quotes.AwayQuote
  fields: venue published quoted quote self_help bid_swept_by ask_swept_by
regnms.away_quotes:
  held_by: nmsim_core.regnms.away_quotes.AwayQuotes
  fields: >-
    quotes by_venue lower_band upper_band stale changes bid ask quoted_bid quoted_ask firm_bid
    firm_ask any_bid any_ask
regnms.protection:
  held_by: nmsim_core.regnms.protection.Protection
  fields: >-
    away_quotes security venues in_force nbb nbo midpoint crossed buy limit marks retail block
    obstacle obstacle_is_bid price
regnms.reporter:
  held_by: nmsim_core.regnms.reporter.Reporter
  fields: node view orders children replies
regnms.child:
  held_by: nmsim_core.regnms.routing.Child
  fields: >-
    id number parent venue price filled unfilled why aimed_at left_behind answered leaves_at
regnms.leg:
  held_by: nmsim_core.regnms.routing.Leg
  fields: venue qty price delay
regnms.routing:
  held_by: nmsim_core.regnms.routing.Routing
  fields: reporter node view away_quotes count children lagging
regnms.tape_view:
  held_by: nmsim_core.regnms.tape_view.TapeView
  fields: >-
    index security away_quotes seen state suspended stopped short_sales_restricted last_sale
    own_sale_at lower_band upper_band
message.wake:
  held_by: nmsim_core.scheduling.scheduler.Wake
  fields: time node sender seq item
router.parent_order:
  held_by: nmsim_router.planning.ParentOrder
  fields: >-
    id side buy qty price instructions filled here away ranked displayed ruling withdrawn origin
    misses waves ahead wave dry_waves immediate_out resting replace withdrawn_by
router.node:
  held_by: nmsim_router.router.RouterNode
  fields: >-
    port index name links now sent follows_tape watching view reporter routing venues planner
    sources
sip.last_sale:
  held_by: nmsim_sip.last_sale.LastSale
  fields: listing price venue listing_price closing_price official_close
sip.montage:
  held_by: nmsim_sip.montage.Montage
  fields: published quotes lower_band upper_band places nobody best_bid best_ask nbbo
sip.price_bands:
  held_by: nmsim_sip.price_bands.PriceBands
  fields: >-
    publisher node montage lower upper limit_state is_open review_at openings security reference
    auction_price guessed from_recording
sip.sip:
  held_by: nmsim_sip.processor.Sip
  fields: >-
    port index name links now sent follows_tape watching security state publisher montage bands
    last_sale short_sales
sip.publisher:
  held_by: nmsim_sip.publisher.Publisher
  fields: node sequence
sip.reference:
  held_by: nmsim_sip.reference.Reference
  fields: price since trades total
sip.short_sale_breaker:
  held_by: nmsim_sip.short_sales.ShortSaleBreaker
  fields: publisher days stated
bats.engine:
  held_by: nmsim_venues.bats.exchange.BatsEngine
  fields: ops pricer matcher stops acceptance last_looked last_sale_then
bats.exchange:
  held_by: nmsim_venues.bats.exchange.BatsExchange
  fields: >-
    port index name links now sent follows_tape watching view reporter trades rulebook lists_it
    trades_it quote own_quote_at down backlog limit_price recorded_halt episode ops engine recording
    depth users_depth day_ends
bats.matcher:
  held_by: nmsim_venues.bats.matcher.BatsMatcher
  fields: >-
    ops pricer order limit arriving older_than ahead_of wanted taken in_dry_run declined stopped_by
    missed removes_at_limit
bats.pricer:
  held_by: nmsim_venues.bats.pricer.BatsPricer
  fields: ops
matching.bid:
  held_by: nmsim_venues.matching.auction_interest.Bid
  fields: order limit
matching.book:
  held_by: nmsim_venues.matching.book.Book
  fields: bids asks stamps
matching.book_order:
  held_by: nmsim_venues.matching.book.BookOrder
  fields: >-
    id side buy qty price instructions filled here away ranked displayed ruling withdrawn origin
    misses waves ahead shown stamp priced_at queue slot trigger_id collar held_price discretion_left
    shown_above_bid elected
matching.level:
  held_by: nmsim_venues.matching.book.Level
  fields: price serial queues count shown users pegged memory
matching.queue:
  held_by: nmsim_venues.matching.book.Queue
  fields: level tier slots head count
matching.shown_changes:
  held_by: nmsim_venues.matching.book.ShownChanges
  fields: owners changes
matching.side:
  held_by: nmsim_venues.matching.book.Side
  fields: >-
    buy round_lot levels protected spare opened users pegged known_to changed discretionary
    shown_changes
matching.book_ops:
  held_by: nmsim_venues.matching.book_ops.BookOps
  fields: >-
    trades reporter node view away_quotes security behaviours book triggers routing protection
    matching regular_hours depleted locked_out
matching.depth_feed:
  held_by: nmsim_venues.matching.depth.DepthFeed
  fields: for_users levels snapshots bids asks asked
matching.engine:
  held_by: nmsim_venues.matching.engine.MatchingEngine
  fields: ops pricer matcher stops acceptance last_looked last_sale_then
matching.interest:
  held_by: nmsim_venues.matching.matcher.Interest
  fields: order size price exceptions from_display
matching.matcher:
  held_by: nmsim_venues.matching.matcher.Matcher
  fields: >-
    ops pricer order limit arriving older_than ahead_of wanted taken in_dry_run declined stopped_by
    missed
matching.missed:
  held_by: nmsim_venues.matching.matcher._Missed
  fields: order size price shown why
matching.pricer:
  held_by: nmsim_venues.matching.pricer.Pricer
  fields: ops
matching.resting_price:
  held_by: nmsim_venues.matching.pricer.RestingPrice
  fields: buy arriving day_iso ranked displayed ruling held_price conditions cancel rework
matching.stops:
  held_by: nmsim_venues.matching.stops.Stops
  fields: ops waiting due
matching.condition:
  held_by: nmsim_venues.matching.triggers.Condition
  fields: signal low high
matching.reprice_triggers:
  held_by: nmsim_venues.matching.triggers.RepriceTriggers
  fields: floors ceilings orders last_id entries
nyse.auctions:
  held_by: nmsim_venues.nyse.auctions.Auctions
  fields: ops view lists_it indicated indication_due
nyse.engine:
  held_by: nmsim_venues.nyse.engine.NyseEngine
  fields: ops pricer matcher stops acceptance last_looked last_sale_then auctions
nyse.exchange:
  held_by: nmsim_venues.nyse.exchange.NyseExchange
  fields: >-
    port index name links now sent follows_tape watching view reporter trades rulebook lists_it
    trades_it quote own_quote_at down backlog limit_price recorded_halt episode ops engine recording
    depth users_depth day_ends auctions best_bids best_asks
nyse.matcher:
  held_by: nmsim_venues.nyse.matcher.NyseMatcher
  fields: >-
    ops pricer order limit arriving older_than ahead_of wanted taken in_dry_run declined stopped_by
    missed clean_up_price met_own_order last_price
nyse.parity_state:
  held_by: nmsim_venues.nyse.parity.ParityState
  fields: displayed hidden setter setter_stamp has_floor
nyse.wheel:
  held_by: nmsim_venues.nyse.parity.Wheel
  fields: names turn
nyse.pricer:
  held_by: nmsim_venues.nyse.pricer.NysePricer
  fields: ops
venue.quote_only_venue:
  held_by: nmsim_venues.quote_only.QuoteOnlyVenue
  fields: >-
    port index name links now sent follows_tape watching view reporter trades rulebook lists_it
    trades_it quote own_quote_at down backlog limit_price recorded_halt episode bid bid_size ask
    ask_size recorded slow
recorded.auctions:
  held_by: nmsim_venues.recorded.auctions.RecordedAuctions
  fields: ops node coming
recorded.auction:
  held_by: nmsim_venues.recorded.auctions._Auction
  fields: time price qty conditions users_had
recorded.crossed_book:
  held_by: nmsim_venues.recorded.crossed_book.CrossedBook
  fields: ops standing due count first
recorded.orders:
  held_by: nmsim_venues.recorded.orders.RecordedOrders
  fields: takers prints ops orders orphans crossed unknown early
recorded.prints:
  held_by: nmsim_venues.recorded.prints.RecordedPrints
  fields: quotes routes auctions ops node
recorded.quoted_level:
  held_by: nmsim_venues.recorded.quoted_level.QuotedLevel
  fields: >-
    takers book node buy price size slices routed hidden_at fallen fell_at traded traded_at left_off
    taken_before_fall
recorded.quoted_side:
  held_by: nmsim_venues.recorded.quoted_side.QuotedSide
  fields: takers buy top behind gone stamp
recorded.queued_quotes:
  held_by: nmsim_venues.recorded.quotes.QueuedQuotes
  fields: takers book last bid ask stands bids asks
recorded.quotes:
  held_by: nmsim_venues.recorded.quotes.RecordedQuotes
  fields: takers book last bid ask stands
recorded.recording:
  held_by: nmsim_venues.recorded.recording.Recording
  fields: meets_users users quotes routes auctions prints orders
recorded.routes:
  held_by: nmsim_venues.recorded.routes.RecordedRoutes
  fields: quotes takers ops node users sent in_line count
recorded.held_trade:
  held_by: nmsim_venues.recorded.routes._HeldTrade
  fields: trade recorded_qty awaited misses
recorded.sent:
  held_by: nmsim_venues.recorded.routes._Sent
  fields: target aimed_at qty order level held
recorded.takers:
  held_by: nmsim_venues.recorded.takers.Takers
  fields: ops matcher users
recorded.target:
  held_by: nmsim_venues.recorded.user_quotes.Target
  fields: venue buy price size protected version sought refused
recorded.user_quotes:
  held_by: nmsim_venues.recorded.user_quotes.UserQuotes
  fields: ops others told targets
venue.fees:
  held_by: nmsim_venues.rulebook.Fees
  fields: add remove auction
venue.trade_publisher:
  held_by: nmsim_venues.trade_publisher.TradePublisher
  fields: reporter node view fees cause
