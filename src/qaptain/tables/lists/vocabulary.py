"""Every heading that qaptain knows, in about a dozen languages.

These words only add evidence. A heading that is not here leads to a warning or to a refusal.
"""

from qaptain.tables.lists.words import WORDING, Words

# The ends of a pair.
FROM = Words.of("""
    from source src origin orig sender von quelle absender origine depuis départ origen desde
    origem partenza herkomst från skąd źródło odkud nereden kaynak откуда источник 起点 出发地
""")
TO = Words.of("""
    to target dst dest destination sink receiver recipient nach ziel senke empfänger vers arrivée
    destino hasta destinazione arrivo naar bestemming till til dokąd cel kam nereye hedef куда
    назначение 终点 目的地
""")
# These are also ordinary words or names, so they mark an end only as a whole heading.
FIRST = Words.of("""
    first start tail de da van fra od fromnodeid pickup caller supplier predecessor mistä début
    inicio
""")
LAST = Words.of("""
    second end head à para do tonodeid dropoff callee consumer successor mihin finish last final
    ende fin an
""")
VIA = Words.of("via through third über")
RELATION = Words.of("partner spouse parent friend likes neighbour neighbor nachbar voisin vecino")
NODE = Words.of("""
    node nodes vertex id name gene protein neuron user interactor graph network pre post presynaptic
    postsynaptic left right old new tf regulator target ego alter citing cited follower followee
""")
PAIR = Words.of("""
    bigram bigrams digram digrams digraph digraphs ngram gram pair pairs bigramm bigramme bigrama
    paar paire
""")

# Things that a column names.
CODE = Words.of("id index no nr number code slot node key row unnamed0")
ORDER = Words.of("""
    order orders so basket cart invoice transaction receipt ticket picklist picking shipment
    delivery auftrag kundenauftrag bestellung bestell beleg rechnung lieferschein commande facture
    panier pedido orden factura ordine fattura encomenda bestelling zamówienie zamówienia sipariş
    заказ заказа 订单 订单号 注文 注文番号 orderid auftragsnummer
""")
GROUP = ORDER | Words.of("""
    group groups team table household family party class course project squad club committee case
    job batch document doc gruppe tisch classe clase turma klasse équipe groupe grupo equipo mesa
    gruppo squadra tavolo groep grupa zespół grup tak\u0131m группа
""")
CASE = Words.of("""
    case trace job lot batch serial visit patient workorder wo fall los charge vorgangsnummer cas
    of caso lote lotto commessa zlecenie partia fertigungsauftrag партия who
""")
SKU = Words.of("""
    sku item items article articles stockcode ean upc gtin artikel artículo articolo artigo
    référence towar артикул товар 商品 品番
""")
PRODUCT = Words.of("""
    product products part parts material produkt teil bauteil produit pièce producto pieza produto
    peça prodotto pezzo onderdeel wyrób część ürün parça изделие деталь продукт 产品 製品
""")
PERSON = Words.of("""
    member members person people guest guests student students employee player participant attendee
    facility name nom nombre mitarbeiter gast mitglied mitglieder teilnehmer schüler membre membres
    personne élève étudiant invité miembro persona integrante alumno invitado aluno membro pessoa
    lid osoba üye участник
""")
MEMBER = SKU | PRODUCT | PERSON
STATION = Words.of("""
    station workstation workcenter workcentre center centre wc machine department dept facility
    location room cell ward area maschine arbeitsplatz abteilung anlage bereich ort poste atelier
    service estación máquina puesto centro departamento estação posto setor stazione macchina
    reparto postazione afdeling werkplek stanowisko maszyna dział istasyon makine станция станок
    участок where цех 工位 设备
""")
NAME = WORDING | STATION | MEMBER | Words.of("facilities id code ad isim")
TABLE = Words.of("table tisch mesa tavolo tafel")
LOCATION = TABLE | Words.of("name location room nom nombre")
ACTIVITY = Words.of("""
    activity operation process task event concept aktivität arbeitsgang vorgang tätigkeit activité
    opération actividad operación proceso atividade operação attività operazione bewerking operacja
    операция 工序 工程
""")
STEP = Words.of("""
    step steps seq sequence op oper stage stop position pos rank schritt folge reihenfolge ag afo
    étape séquence ordre rang paso secuencia etapa passo fase sequência sequenza stap volgorde krok
    kolejność ad\u0131m s\u0131ra шаг этап
""")
ROUTE = Words.of("""
    route routes routing path sequence steps operations stations machines itinerary flow process
    arbeitsplan arbeitsfolge ablauf weg reihenfolge folge gamme parcours itinéraire séquence ruta
    recorrido secuencia rota roteiro percorso ciclo sequenza trasa marszruta маршрут 路线
""")
TIME = Words.of("""
    time timestamp datetime date day when ts start started end zeit zeitstempel zeitpunkt uhrzeit
    datum heure horodatage hora fecha data ora tijd czas zaman tarih epoch unix время дата 时间
""")
START = Words.of("start started begin arrival in beginn anfang début inicio inizio начало")
LABEL = CODE | Words.of("""
    year jahr date time timestamp order invoice ticket job case badge sku step seq sequence shift
    zone type category auftrag auftragsnummer schicht commande pedido ordine
""")

# Amounts.
FLOW = Words.of("""
    flow flows trips fluss materialfluss flussmatrix transportmatrix flux flujo flujos fluxo flusso
    flussi przepływ ak\u0131ş поток
""")
TRAFFIC = FLOW | Words.of("moves loads traffic fahrten transporte trajets viajes viaggi")
VOLUME = Words.of("""
    volume demand quantity qty menge stückzahl bedarf jahresbedarf jahresmenge demande quantité
    volumen demanda cantidad quantidade domanda quantità volumi aantal vraag ilość popyt wolumen
    miktar adet talep объем количество спрос 数量 产量
""")
OUTPUT = (TRAFFIC | VOLUME) | Words.of("""
    count frequency freq weight value amount pallets units pieces picks anzahl paletten stück
    palettes batches lots patients visits orders output production
""")
QUANTITY = OUTPUT | Words.of("kg tonnes strength liking score")
COST = Words.of("""
    cost costs unitcost costperunit rate price rent kosten preis coût prix coste costo custo precio
    prezzo cena
""")
DISTANCE = Words.of("""
    distance distances entfernung entfernungen distanz distanzen
    distanzmatrix entfernungsmatrix abstand distancia distancias distanza distanze afstand odległość
    mesafe расстояние
""")
UNITS = Words.of("dist km metres meters feet")
DURATION = Words.of("duration minutes hours seconds processing cycle setup run wait dauer durée")

# Places and shapes.
X = Words.of("x xm cx px east easting rechtswert abscissa abscisse \u0445 横坐标")
Y = Words.of("y ym cy py north northing hochwert ordinate ordonnée \u0443 纵坐标")
Z = Words.of("z zm cz elevation")
LATITUDE = Words.of("lat latitude latitud breitengrad")
LONGITUDE = Words.of("lon lng longitude längengrad")
POSITION = ("pos", "coord", "koord", "loc", "cent", "axis", "achse")  # how such words begin
ROW = Words.of("row reihe rangée fila")
PLACE = ROW | Words.of("""
    col column line aisle bay rack shelf horizontal vertical left top across along down up u v
    i j r c e n zeile spalte gang columna coluna ligne colonne riga colonna rij kolom
""")
WIDTH = Words.of("""
    width w wide breite largeur ancho anchura larghezza largura breedte szerokość genişlik ширина
""")
LENGTH = Words.of("""
    length len länge laenge longueur longitud lunghezza comprimento lengte długość uzunluk длина
""")
DEPTH = Words.of("depth h tiefe profondeur profundidad diepte largo")
HEIGHT = Words.of("height höhe hauteur alto altezza altura")
AREA = Words.of("""
    area areas areaneeded arearequired requiredarea sqm sqft fläche flaeche flächenbedarf surface
    superficie oppervlakte powierzchnia alan площадь
""")
EXTENT = WIDTH | LENGTH | DEPTH | AREA | Words.of("l d size dim dimension dimensions extent größe")
FLOOR = Words.of("""
    floor level storey story deck etage stockwerk geschoss ebene niveau nivel andar piso planta
    piano verdieping piętro этаж
""")
PLAN = Words.of("""
    plan floorplan layout map legend scale building grundriss hallenplan lageplan plano plattegrond
""")
WALL = Words.of("""
    wall walls onwall outsidewall outerwall exteriorwall externalwall wand außenwand mur pared
    parete parede muur
""")
KIND = Words.of("kind type typ art tipo layer element")
# The parts of a building, as a table's cells and a drawing's layers name them.
PARTS = {
    "floor": Words.of("floor floors building buildings hall halle boden"),
    "blocked": Words.of("blocked blockedarea blockedareas obstacle obstacles gesperrt"),
    "aisle": Words.of("aisle aisles gang gänge allée allées pasillo pasillos"),
    "pillar": Words.of("pillar pillars column columns stütze stützen säule säulen pilier pilar"),
}
REMARK = Words.of("remark remarks note notes comment comments")

# Facts about locations and facilities.
SEQUENCE = Words.of("sequence seq picksequence pickorder walkorder reihenfolge séquence secuencia")
OFFERS = Words.of("offers offer provides")
CAPACITY = Words.of("""
    capacity capacities cap seats places slots kapazität plätze capacité capacidad capacidade
    capacità capaciteit pojemność kapasite вместимость
""")
SEATS = CAPACITY | Words.of("""
    chairs covers size guests people persons pax sitzplätze stühle personen sillas plazas asientos
    couverts posti lugares stoelen
""")
HOW_MANY = Words.of("count qty quantity tables anzahl tische quantité cantidad mesas aantal")
SIZE = Words.of("""
    size sizes headcount seats people persons staff space spaceneeded spacerequired requiredspace
    seatsneeded größe groesse losgröße platzbedarf personen taille effectif tamaño personas tamanho
    dimensione grootte rozmiar wielkość boyut размер
""")
NEEDS = Words.of("""
    needs need requires require required requirement requirements benötigt braucht anforderung
    anforderungen besoin besoins exigences necesita necesidades requiere requisitos richiede
    requisiti necessita vereist eisen wymagania wymaga требования
""")
MOVE_COST = Words.of("""
    movecost movecosts movingcost costtomove costofmoving move moving relocation relocate
    umzugskosten umzug verlagerungskosten déménagement déplacement traslado mudanza spostamento
    trasloco mudança verhuiskosten przeprowadzki przeniesienia переезда перемещения
""")
FIXED = Words.of("fixed fix isfixed pinned locked stays fest fixiert fixe fijo fisso fixo vast")
YES = Words.of("yes y true x fixed ja j wahr oui vrai sí sim verdadero vero tak да 是")
NO = Words.of("no n false nein falsch non faux não falso nee nie нет 否")
MAX_ASPECT = Words.of("maxaspect aspect aspectratio maxaspectratio maxratio seitenverhältnis")
MIN_SIDE = Words.of("""
    minside minimumside shortestside minwidth minimumwidth minlength mindestbreite
""")

# Rules between facilities. Apart comes first, so that "not together" is apart.
WISHES = {
    "apart": Words.of("""
        apart avoid avoids separate away not never cannot enemy enemies conflicts getrennt nicht
        séparé éviter separado evitar
    """),
    "together": Words.of("together sitwith sitswith seatwith zusammen ensemble juntos insieme"),
    "near": Words.of("near closeto nahe près cerca"),
}
ADJACENT = Words.of("adjacent adjacentto adjoins beside nextto benachbart neben adyacente")
RULE = GROUP | Words.of("rule regel règle regla familie famille familia famiglia couple")
LEAST = Words.of("min minimum least mindestabstand")
MOST = Words.of("max maximum most höchstabstand maximalabstand")
LIMIT = (
    DISTANCE | UNITS | LEAST | MOST | Words.of("limit within gap separation clearance m ft écart")
)

RECORD = GROUP | CASE | MEMBER | STATION | ACTIVITY | STEP | ROUTE | TIME | QUANTITY
"""The headings of routes, logs and order lines."""
