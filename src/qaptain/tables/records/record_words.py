"""The headings of routes, event logs and order lines, in a dozen languages."""

import re
from collections.abc import Sequence

from qaptain.tables.shapes.headings import GROUP, MEMBER, QUANTITY, says, vocabulary, words_of

ID = vocabulary("""
    id ids no nr num number nummer n code key ref reference name concept numero número numéro nom
    nombre nome codigo código codice kod numer номер de del di da do of sales customer work stock
    description
""")
WORDING = vocabulary("name description nom nombre nome")
ORDER = vocabulary("""
    order orders so basket cart invoice transaction receipt ticket picklist picking shipment
    delivery auftrag kundenauftrag bestellung bestell beleg rechnung lieferschein commande facture
    panier pedido orden factura ordine fattura encomenda bestelling zamówienie zamówienia sipariş
    заказ заказа 订单 订单号 注文 注文番号
""")
SKU = vocabulary("""
    sku item items article articles stockcode ean upc gtin artikel artículo articolo artigo
    référence towar артикул товар 商品 品番
""")
PRODUCT = vocabulary("""
    product products part parts material produkt teil bauteil produit pièce producto pieza produto
    peça prodotto pezzo onderdeel wyrób część ürün parça изделие деталь продукт 产品 製品
""")
PERSON = MEMBER | vocabulary("""
    members people guests students player participant attendee facility mitglied mitglieder
    teilnehmer membre membres personne miembro persona integrante membro pessoa lid osoba üye
    участник
""")
CASE = vocabulary("""
    case trace job lot batch serial visit patient workorder wo fall los charge vorgangsnummer cas
    of caso lote lotto commessa zlecenie partia fertigungsauftrag партия who
""")
STATION = vocabulary("""
    station workstation workcenter workcentre center centre wc machine department dept facility
    location room cell ward area maschine arbeitsplatz abteilung anlage bereich ort poste atelier
    service estación máquina puesto centro departamento estação posto setor stazione macchina
    reparto postazione afdeling werkplek stanowisko maszyna istasyon makine станция станок участок
    where цех 工位 设备
""")
ACTIVITY = vocabulary("""
    activity operation process task event concept aktivität arbeitsgang vorgang tätigkeit activité
    opération actividad operación proceso atividade operação attività operazione bewerking operacja
    операция 工序 工程
""")
STEP = vocabulary("""
    step steps seq sequence op oper stage stop position pos rank schritt folge reihenfolge ag afo
    étape séquence ordre rang paso secuencia etapa passo fase sequência sequenza stap volgorde krok
    kolejność ad\u0131m s\u0131ra шаг этап
""")
ROUTE = vocabulary("""
    route routes routing path sequence steps operations stations machines itinerary flow process
    arbeitsplan arbeitsfolge ablauf weg reihenfolge folge gamme parcours itinéraire séquence ruta
    recorrido secuencia rota roteiro percorso ciclo sequenza trasa marszruta маршрут 路线
""")
TIME = vocabulary("""
    time timestamp datetime date day when ts start started end zeit zeitstempel zeitpunkt uhrzeit
    datum heure horodatage hora fecha data ora tijd czas zaman tarih epoch unix время дата 时间
""")
START = vocabulary("start started begin arrival in beginn anfang début inicio inizio начало")
FIRST = vocabulary("start from first origin source von début inicio origen")
LAST = vocabulary("end finish to last final destination nach ende ziel fin destino")
VOLUME = vocabulary("""
    volume demand quantity qty menge stückzahl bedarf jahresbedarf jahresmenge demande quantité
    volumen demanda cantidad quantidade domanda quantità volumi aantal vraag ilość popyt wolumen
    miktar adet talep объем количество спрос 数量 产量
""")
AMOUNT = QUANTITY | vocabulary("batches lots patients visits orders output production")
NOT_A_VOLUME = (TIME | ID) | vocabulary("""
    price cost costs duration minutes hours year priority size line row index unnamed preis kosten
    dauer jahr losgröße prix coût durée precio coste costo prezzo cena
""")
ANY_HEADING = frozenset().union(
    *(
        GROUP,
        ORDER,
        SKU,
        PRODUCT,
        PERSON,
        CASE,
        STATION,
        ACTIVITY,
        STEP,
        ROUTE,
        TIME,
        VOLUME,
        AMOUNT,
    )
)
_ENDING = re.compile(r"s?(id|no|nr|number|nummer|code|name)$")


def names_one(heading: str, words: frozenset[str]) -> bool:
    """Tell whether a heading names such a thing, as "Order no" does and "Order date" does not."""
    own = words_of(heading)
    if "".join(own) in words or _ENDING.sub("", "".join(own)) in words:
        return True
    return not words.isdisjoint(set(own) - ID) and all(x in words or x in ID for x in own)


def first_named(
    headings: Sequence[str], columns: Sequence[int], *tiers: frozenset[str]
) -> list[int]:
    """Return the columns that are named from the first of some vocabularies that names any."""
    for words in tiers:
        if found := [j for j in columns if names_one(headings[j], words)]:
            # A code tells things apart where a name may not.
            return [j for j in found if not says(headings[j], WORDING)] or found
    return []
